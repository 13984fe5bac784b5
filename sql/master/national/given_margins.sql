-- REG0: margins by user, before those on empty flows are moved.
-- grain: commodity, source, user, margin
-- kind: private table
select commodity, source, coalesce(users.user, margins.industry) as user, margin, sum(value) as value
from input.margins
left join national.users on users.role = margins.demand
where demand <> 'stocks'
group by all
union all
select commodity, source, user, margin, value from national.derived_margins
