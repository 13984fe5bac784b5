-- What each national figure leaves for the regions that have no figure of their own, and whether they can take it.
-- grain: account, industry
-- kind: private table
-- needs: accounts
with sums as (
    select
        account,
        industry,
        sum(value) filter (region is null) as national,
        coalesce(sum(value) filter (region is not null), 0) as regional,
        count(region) < (select count(*) from term.regions) as has_blanks
    from satellite.given
    group by account, industry
)

select
    account, industry, national, regional,
    national - regional as remainder,
    has_blanks and (national - regional) * national >= 0 as is_shared
from sums
where national is not null
