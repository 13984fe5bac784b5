-- Which margin goods supply each product's margins. They share a column of margins by their size; where
-- margin_products confines some of them to certain products, RAS fits the rest around those.
-- grain: item, commodity, margin
-- kind: private table
-- needs: supply_use
with carried as (
    select item, commodity, sum(value) as value
    from supply_use.layers
    where part = 'margins'
    group by all
    having sum(abs(value)) > 0
),

supplied as (
    select item, commodity as margin, value / sum(value) over (partition by item) as share
    from supply_use.margin_totals
    where value < 0
),

pairs as (
    select item, commodity, margin, share, abs(value) as total
    from carried
    join supplied using (item)
),

confined as (
    from pairs
    where item in (select item from supplied semi join input.margin_products using (margin))
        and (margin not in (select margin from input.margin_products)
            or (margin, commodity) in (select (margin, commodity) from input.margin_products))
),

row_totals as (
    select item, list((commodity, abs(value)) order by commodity) as totals, sum(abs(value)) as total from carried group by item
),

column_totals as (
    select item, list((margin, share * total) order by margin) as totals from supplied join row_totals using (item) group by item
),

fitted as materialized (
    select
        item,
        unnest(
            gras_cells(format('With these margin_products, the column {}', item), cells, row_totals.totals, column_totals.totals),
            recursive := true
        )
    from (select item, list((commodity, margin, share * total) order by commodity, margin) as cells from confined group by item)
    join row_totals using (item)
    join column_totals using (item)
)

select item, commodity, margin, share from pairs anti join confined using (item)
union all
select item, row_label, column_label, value / sum(value) over (partition by item, row_label) from fitted
