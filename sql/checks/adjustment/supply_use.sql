-- What the conversion of supply and use tables changed.
-- needs: supply_use
with changes as (
    select part, commodity, demand, industry, value - given as amount, 'GRAS fits the use table to the supply table.' as reason
    from supply_use.balanced
    where abs(value - given) > 1e-10 * abs(given)
    union all
    select part, commodity, demand, industry, amount, reason from supply_use.moves
    union all
    select 'use', commodity, demand, industry, amount, reason from supply_use.placed_rows
    union all
    select part, commodity, '', item, amount, 'Imported margins become imports of the goods that carry them.'
    from supply_use.imported_margins
    union all
    select
        part, commodity, demand, industry, -value,
        case
            when part = 'discrepancy' then 'A statistical discrepancy in an industry''s costs joins its surplus.'
            when demand = 'discrepancy' then 'A statistical discrepancy in a product''s use joins its stocks.'
            else 'Business consumption becomes an input of the industries that pay for it.'
        end
    from supply_use.published
    where part = 'discrepancy' or demand in ('discrepancy', 'business_consumption')
    union all
    select
        part, commodity, demand, industry, value,
        'The table has no make matrix, so secondary output is estimated from the totals of products and industries.'
    from supply_use.completed
    where part = 'make' and lower(commodity) <> lower(industry) and not exists (from input.supply)
    union all
    select
        part, commodity, demand, industry, value - coalesce(known, wanted),
        'Margins and taxes are fitted to the product''s total, and kept within the purchase that carries them.'
    from supply_use.layers
    where abs(value - coalesce(known, wanted)) > 1e-10 * abs(value)
    union all
    select 'taxes', commodity, demand, industry, -value, 'TERM has no taxes on stocks, so other users pay them.'
    from supply_use.given_cells, input.settings
    where part = 'taxes' and demand = 'stocks' and value <> 0 and settings.supply_use.prices <> 'basic'
    union all
    select
        'margins', margin, demand, industry, sum(value - wanted),
        'At basic prices, margins are limited to the user''s purchases of the margin good.'
    from supply_use.margins
    where value <> wanted
    group by all
    union all
    select
        'imports', commodity, demand, industry, imported - known,
        case
            when known < 0 and demand <> 'stocks' then 'Negative imports in a cell are set to zero.'
            when known > value and demand <> 'stocks' then 'Imports above the purchase at basic prices are cut to it.'
            when demand = 'stocks' and (select settings.supply_use.domestic_stocks from input.settings)
                then 'Stocks are taken as domestic as far as output allows, and other users buy those imports.'
            else 'Imports by cell are fitted to the product''s total.'
        end
    from supply_use.sources
    where abs(imported - known) > 1e-10 * abs(known)
    union all
    select distinct
        'imports', commodity, '', '', -unplaced,
        if(
            commodity in (select commodity from input.make),
            'Imports are cut to the purchases that can take them.',
            'A good without output is all imported, and its imports are set to its use.'
        )
    from supply_use.sources
    where abs(unplaced) > 1e-9 or commodity not in (select commodity from input.make)
    union all
    select 'commodity', commodity, '', '', 0, 'An empty sector stays in its set, without flows.'
    from input.commodities
    anti join supply_use.treated using (commodity)
    union all
    select 'industry', '', '', industry, 0, 'An empty sector stays in its set, without flows.'
    from input.industries
    anti join supply_use.treated using (industry)
)

select
    'INIT' as stage,
    format('{}({})', part, concat_ws(', ', nullif(commodity, ''), coalesce(nullif(industry, ''), nullif(demand, '')))) as cell,
    amount,
    reason
from changes
