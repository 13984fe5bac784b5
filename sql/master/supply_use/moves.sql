-- The treatment of entries that TERM has no place for. Each is a set of changes that keeps the balance and GDP.
-- grain: part, commodity, demand, industry, reason
-- kind: private table
-- needs: supply_use
with negatives as (
    select *, -value as amount from supply_use.balanced where value < 0
),

products as (
    select
        commodity,
        sum(if(part = 'use' and demand not in ('intermediate', 'stocks'), greatest(-value, 0), 0)) as resold,
        sum(if(part = 'use' and demand not in ('intermediate', 'stocks'), greatest(value, 0), 0)) as final_use,
        sum(if(part = 'use' and demand <> 'stocks', value, 0)) as purchases,
        sum(if(part = 'margins', greatest(value, 0), 0)) as margins,
        sum(if(part = 'make', greatest(value, 0), 0)) as output,
        sum(if(part = 'imports', value, 0)) as imports,
        sum(if(part = 'tariffs', value, 0)) as tariffs,
        sum(if(part = 'taxes', value, 0)) as taxes
    from supply_use.balanced
    group by commodity
),

resales as (
    select commodity, demand, if(value < 0, -value, -value * least(resold / final_use, 1)) as amount
    from supply_use.balanced
    join products using (commodity)
    where part = 'use' and demand not in ('intermediate', 'stocks') and resold > 0 and value <> 0
    union all
    select commodity, 'stocks', final_use - resold from products where resold > final_use
),

uncarried_taxes as (
    select commodity, industry, taxes * value / output as amount
    from supply_use.balanced
    join products using (commodity)
    cross join input.settings
    where part = 'make' and value > 0 and taxes <> 0 and greatest(taxes, 0) >= purchases - margins
        and settings.supply_use.prices <> 'basic'
),

moves as (
    select
        unnest(['use', 'make']) as part, commodity, demand, industry, amount,
        if(
            negatives.part = 'use',
            'A negative input becomes a by-product of the industry.',
            'A negative output becomes an input of the industry.'
        ) as reason
    from negatives
    where negatives.part in ('use', 'make') and demand = 'intermediate'
    union all
    select
        'use', commodity, demand, '', amount,
        'A negative final purchase is netted against the other final users of the good, and then against stocks.'
    from resales
    union all
    select
        unnest(['imports', 'use']), commodity, unnest(['', 'exports']), '', amount, 'Negative imports become exports.'
    from negatives
    where part = 'imports'
    union all
    select
        unnest([part, 'other_costs']), '', demand, industry, unnest([amount, -amount]),
        format('A negative payment to {} becomes a subsidy on production.', part)
    from negatives
    where part in ('labour', 'capital', 'land')
    union all
    select
        unnest(['tariffs', 'taxes']), commodity, '', '', unnest([-tariffs, tariffs]),
        'A tariff without imports becomes a tax on the product.'
    from products
    where tariffs <> 0 and imports <= 0
    union all
    select
        unnest(['taxes', 'make', 'production_tax']), unnest([commodity, commodity, '']),
        unnest(['', 'intermediate', 'intermediate']), unnest(['', industry, industry]),
        unnest([-amount, amount, amount]), 'A tax with no purchases to carry it becomes a tax on the makers.'
    from uncarried_taxes
    union all
    select
        part, '', unnest(['stocks', 'households']), '', unnest([-value, value]),
        'TERM has no taxes on stocks, so households pay them.'
    from supply_use.balanced
    where part in ('user_taxes', 'vat') and demand = 'stocks'
)

select part, commodity, demand, industry, reason, sum(amount) as amount from moves group by all
