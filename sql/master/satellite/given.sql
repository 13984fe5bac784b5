-- The amounts that are given, by industry and by region or for the nation. One that covers several cells is shared
-- among them by output; jobs are shared among industries by wages, since housing has much output and few jobs.
-- grain: account, industry, region
-- kind: private table
-- needs: accounts
with sizes as (
    select industry, region, size, wage_rate from satellite.sizes
    union all
    select industry, null, sum(size), any_value(wage_rate) from satellite.sizes group by industry
),

weighted as (
    select account, figure, cells.industry, cells.region, size, size * if(follows = 'employment', wage_rate, 1) as weight
    from input.account_cells as cells
    join input.account_units using (account)
    join sizes on sizes.industry is not distinct from cells.industry and sizes.region is not distinct from cells.region
),

shared as (
    select
        account, industry, region,
        value * case
            when sum(weight) over covered > 0 then weight / sum(weight) over covered
            when sum(size) over covered > 0 then size / sum(size) over covered
            else 1 / count(*) over covered
        end as value
    from weighted
    join input.account_figures using (account, figure)
    window covered as (partition by account, figure)
)

select account, industry, region, sum(value) as value from shared group by account, industry, region
