-- The household closure of type II: of one more unit of wages, a region's households spend spending / income.
-- Income is what the user gave for the region. Otherwise it is the region's wages and rentals, or its households'
-- spending if that is more, scaled to what any national figure leaves.
-- grain: region
-- column spending: Money: all that households buy, at purchasers' prices.
-- column income: Money: all of households' income.
-- column is_given: Whether the income rests on a figure that the user gave.
with spent as (select region, sum(delivered + tax) as spending from totals.purchases where role = 'households' group by all),

earned as (select region, sum(value) as earnings from totals.costs where item in ('labour', 'capital', 'land') group by all),

known as (
    select
        region,
        position,
        coalesce(spending, 0) as spending,
        greatest(earnings, spending, 0) as estimate,
        given.value as regional,
        (select value from leontief.given_income where region is null) as national
    from term.regions
    left join spent using (region)
    left join earned using (region)
    left join leontief.given_income as given using (region)
)

select
    region,
    position as region_id,
    spending,
    coalesce(
        regional,
        (national - coalesce(sum(regional) over (), 0)) * estimate / sum(estimate) filter (regional is null) over (),
        estimate
    ) as income,
    coalesce(regional, national) is not null as is_given
from known
order by position
