-- Jobs, emissions and other quantities, by industry and region. A national figure follows output.
-- grain: account, industry, region
-- needs: accounts
-- column industry: An industry; NULL for households' own amount, such as the emissions of their cars.
-- column value: The amount, in the unit of the account.
with blanks as (
    select account, sizes.industry, region, remainder, size
    from satellite.remainders
    join satellite.sizes on sizes.industry is not distinct from remainders.industry
    where is_shared and not exists (
        from satellite.given
        where given.account = remainders.account
            and given.industry is not distinct from sizes.industry
            and given.region = sizes.region
    )
),

cells as (
    select account, industry, region, value from satellite.given where region is not null
    union all
    select
        account, industry, region,
        remainder * coalesce(size / nullif(sum(size) over nation, 0), 1 / count(*) over nation)
    from blanks
    window nation as (partition by account, industry)
)

select account, industry, region, value from cells where value <> 0
