-- Jobs, emissions and other accounts as each simulation starts.
-- column industry: An industry; NULL for households' own amount.
with employers as (
    select distinct industry, region, true as pays_wages from term.labour
)

select
    getvariable('simulation') as simulation,
    account,
    position,
    unit,
    case
        when industry is null then 'real_consumption'
        -- Without wages, as among the self-employed, the model has no labour input to follow.
        when follows = 'employment' and pays_wages then 'labour_input'
        else 'output'
    end as driver,
    industry,
    region,
    value as base
from term.accounts
join term.account_units using (account)
left join employers using (industry, region)
