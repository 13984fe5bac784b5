-- REG1: the rows of regional shares from which purchases start, and how much the user's data says in each.
-- A row is a `default`, or a `total` that the user gave for most commodities alike, or the commodity's `own`.
-- grain: plan
-- kind: private table
-- needs: empirical
with listed as (
    select
        role, sector,
        list(coalesce(value, 0) order by position) as shares,
        -- Rows that differ at all are next to certain to differ in this.
        sum(coalesce(value, 0) * sin(position)) as mark
    from (select distinct role, sector from national.purchase_shares)
    cross join national.regions
    left join national.purchase_shares using (role, sector, region)
    group by role, sector
),

given as (
    select distinct share as role, sector, sum(value * sin(position)) over (partition by share, sector) as mark
    from national.shares
    join national.regions using (region)
    where basis not like 'default: %'
),

usual as (
    select role, any_value(middle) as mark, count(*) filter (abs(mark - middle) < 1e-7) as alike, count(*) as size
    from (select *, quantile_disc(mark, 0.5) over (partition by role) as middle from given)
    group by role
)

select
    (row_number() over (order by role, sector))::integer as plan,
    role,
    sector,
    shares,
    case
        when role = 'industry' then 'total'
        when role = 'exports' then 'own'
        when size is null or (role <> 'investment' and given.sector is null) then 'default'
        when alike > 1 and alike > size / 2 and abs(listed.mark - usual.mark) < 1e-7 then 'total'
        else 'own'
    end as standing
from listed
left join usual using (role)
left join given using (role, sector)
