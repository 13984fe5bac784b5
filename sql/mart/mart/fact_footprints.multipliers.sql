-- Each account by the final user that causes it, along the whole chain of supply within the country. The rows of an
-- account add up to its total. A large build leaves it empty unless asked, as it does the multipliers.
-- grain: account, region, final_user, origin, is_own
-- column region: The region of the final user; NULL for exports, which are no part of their port's footprint.
-- column final_user: households, investment, government, stocks or exports; none for an industry without output.
-- column origin: The region in which the jobs or emissions arise.
-- column is_own: Whether this is households' own amount, and not that of the industries that supply them.
-- column value: The amount, in the unit of the account.
with final_users as (
    select row_number() over (order by position) as final_user_id, role as final_user from term.users where role <> 'industry'
    union all
    select 5, 'stocks'
),

caused as (
    select account, if(final_user = 'exports', null, regions.region) as region, final_user, origins.region as origin, value
    from (select unnest(footprints, recursive := true) from leontief.effects)
    join term.account_units on account_units.position = account_id
    join final_users using (final_user_id)
    join term.regions on regions.position = region_id
    join term.regions as origins on origins.position = origin_id
    union all
    select account, region, 'none', region, value
    from term.accounts
    join leontief.industries using (industry, region)
    where output <= 0
)

select account, region, final_user, origin, false as is_own, sum(value) as value from caused group by all
union all
select account, region, 'households', region, true, value from term.accounts where industry is null
