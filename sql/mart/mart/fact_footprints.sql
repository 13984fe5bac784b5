-- Each account by the final user that causes it, along the whole chain of supply within the country. The rows of an
-- account add up to its total. A large build leaves it empty unless asked, as it does the multipliers.
-- grain: account, region, final_user, origin, is_own
-- column region: The region of the final user; NULL for exports, which are no part of their port's footprint.
-- column final_user: households, investment, government, stocks or exports; none for an industry without output.
-- column origin: The region in which the jobs or emissions arise.
-- column is_own: Whether this is households' own amount, and not that of the industries that supply them.
-- column value: The amount, in the unit of the account.
select
    null::varchar as account, null::varchar as region, null::varchar as final_user, null::varchar as origin,
    null::boolean as is_own, null::double as value
where false
