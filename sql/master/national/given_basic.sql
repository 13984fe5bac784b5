-- REG0: basic values by user, tariffs still included, with investment as one column and without stocks.
-- grain: commodity, source, user
-- kind: private table
with flows as (
    select commodity, source, coalesce(users.user, basic.industry) as user, sum(value) as value
    from input.basic
    left join national.users on users.role = basic.demand
    where demand <> 'stocks'
    group by all
),

derived as (
    select margin as commodity, 'dom' as source, user, sum(value) as moved from national.derived_margins group by all
)

select commodity, source, user, if(abs(value - moved) < 1e-12 * value, 0, value - coalesce(moved, 0)) as value
from flows
left join derived using (commodity, source, user)
