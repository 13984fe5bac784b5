-- REG1: each national flow with its row of regional.user_shares. An industry has one row for all that it buys,
-- except that under the empirical profile each domestic purchase has its own.
-- grain: commodity, source, user
-- column basic: Money: the flow's basic value.
select
    commodity,
    source,
    user,
    role,
    dense_rank() over (order by commodity, source)::integer as good,
    dense_rank() over (
        order by
            users.position,
            if(role = 'industry', '', commodity),
            if(settings.method.profile = 'empirical' and source = 'dom', commodity, '')
    )::integer as pattern,
    basic.value as basic,
    tax.value as tax
from national.basic
left join national.tax using (commodity, source, user)
join national.users using (user)
cross join input.settings
order by good, pattern
