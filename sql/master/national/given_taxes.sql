-- REG0: commodity taxes by user, tariffs included, before those on empty flows are moved.
-- grain: commodity, source, user
-- kind: private table
with taxes as (
    select commodity, source, coalesce(users.user, taxes.industry) as user, value
    from input.taxes
    left join national.users on users.role = taxes.demand
    where demand <> 'stocks'
    union all
    select commodity, source, user, tariff from national.untaxed_basic where tariff <> 0
    union all
    select unnest([commodity, margin]), unnest([source, 'dom']), user, unnest([tax, -tax])
    from national.derived_margins
    where tax <> 0
)

select commodity, source, user, sum(value) as value from taxes group by all
