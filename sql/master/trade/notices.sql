-- What was given about trade, and cannot be used as the user may expect.
-- kind: view
with given as (
    select commodity, parameter, is_margin, blocks.commodity is not null as is_traded
    from input.commodity_parameters
    left join (select commodity, is_margin from trade.blocks where source = 'dom') as blocks using (commodity)
    where parameter in ('own_share', 'local_share')
),

unsold as (
    select commodity, source, region
    from regional.supply
    semi join trade.prior using (commodity, source)
    anti join (select commodity, source, origin as region from trade.prior where value > 0)
        using (commodity, source, region)
    where value > 0
),

findings (item, message) as (
    select commodity, 'Only the method indoterm uses own_share, so it has no effect on {}. Every method uses local_share.'
    from given, input.settings
    where parameter = 'own_share' and settings.trade.method <> 'indoterm'
    union all
    select commodity, 'Nobody buys domestic {}, so its local_share has no effect.'
    from given
    where parameter = 'local_share' and not is_traded
    union all
    select commodity, 'The local_share of {} is met only roughly, since a margin good is balanced with the routes it serves.'
    from given
    where parameter = 'local_share' and is_margin
    union all
    select
        format('{} ({:.3f} against {:.3f})', commodity, local_share, value),
        'The local_share of {} falls short of the given one: the regions'' supply and demand allow no more.'
    from trade.blocks
    join input.commodity_parameters using (commodity)
    where parameter = 'local_share' and value - local_share > 0.002
    union all
    select format('{} ({}) in {}', commodity, source, region), 'prior_trade has no sales of {}, so the formula fills them in.'
    from unsold
    union all
    select 'hold_observed', '{} is set, but there is no table observed_trade.'
    from input.settings
    where settings.trade.hold_observed and not exists (from input.observed_trade)
)

select 'warning' as level, format(message, min(item) || if(count(*) > 1, format(' and {} more', count(*) - 1), '')) as message
from findings
group by findings.message
