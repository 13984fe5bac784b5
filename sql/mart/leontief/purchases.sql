-- What the new spending of `termwh impact` buys, at home and abroad, before and after tax. Its buyer's own purchases
-- give the share of imports and the rates of tax; failing those, all purchases in the region do.
-- grain: commodity, source, region
-- kind: private table
with spent as (
    select label as commodity, region, buyer, amount from leontief.spending where kind = 'commodity'
    union all
    select commodity, spending.region, 'investment', amount * value / sum(value) over (partition by item)
    from leontief.spending
    join term.investment on industry = label and investment.region = spending.region
    where kind = 'investment'
),

totalled as (select commodity, region, buyer, sum(amount) as amount from spent group by all),

patterns as (
    select
        totalled.*, source, delivered, tax,
        case
            when role = buyer or (buyer is null and role in ('households', 'investment', 'government')) then 1
            when role <> 'exports' then 2
            else 3
        end as preference
    from totalled
    join totals.purchases using (commodity, region)
    where delivered > 0
    qualify preference = min(preference) over (partition by commodity, region, buyer)
),

shared as (
    select
        commodity, source, region, delivered, tax,
        amount / sum(delivered + tax) over (partition by commodity, region, buyer) as scale
    from patterns
)

select commodity, source, region, sum(scale * delivered) as delivered, sum(scale * tax) as tax
from shared
group by commodity, source, region
