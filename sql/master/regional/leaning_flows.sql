-- REG1: which purchases lean to what their region makes, and the buyer whose regional totals they keep (0 for none).
-- Shares that the user gave for a commodity of its own stay as they are, unless it is local. Exports always stay.
-- grain: commodity, source, user
-- kind: private table
-- needs: empirical
select
    commodity, source, user, flows.role, good, pattern, plan, basic, tax, standing,
    standing <> 'own' or (source = 'dom' and flags.value > 0.5 and flows.role <> 'exports') as leans,
    if(standing = 'total', users.position, 0) as buyer,
    -- An industry's total is its output, which never gives way. A final user's does, rather than distort its mix.
    case when standing <> 'total' then 1 when flows.role = 'industry' then 1e9 else 2 end::double as reach
from regional.national_flows as flows
join national.users using (user)
join regional.plans on plans.role = flows.role and sector = if(flows.role = 'industry', user, commodity)
join (from national.commodity_parameters where parameter = 'local') as flags using (commodity)
