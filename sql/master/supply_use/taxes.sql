-- Taxes less subsidies on each purchase. Where the use table has a row of them, each user's are fitted to it.
-- A row of VAT comes on top, at one rate for each user.
-- grain: commodity, demand, industry
-- needs: supply_use
with cells as (
    select
        commodity, demand, industry,
        coalesce(basic.value, 0) as purchase,
        coalesce(taxes.value, 0) as estimate,
        if(sum(abs(estimate)) over (partition by demand, industry) > 0, abs(estimate), coalesce(basic.value, 0)) as weight
    from supply_use.basic
    full join (from supply_use.layers where part = 'taxes') as taxes using (commodity, demand, industry)
    where demand <> 'stocks'
),

paid as (
    select demand, industry, value as total from supply_use.treated where part = 'user_taxes'
),

added as (
    select demand, industry, value as vat from supply_use.treated where part = 'vat'
)

select
    commodity, demand, industry,
    estimate + if(
        exists (from paid) and weight > 0,
        (coalesce(total, 0) - sum(estimate) over buyer) * weight / sum(weight) over buyer,
        0
    ) + if(purchase = 0, 0, coalesce(vat, 0) * purchase / sum(purchase) over buyer) as value
from cells
left join paid using (demand, industry)
left join added using (demand, industry)
window buyer as (partition by demand, industry)
qualify abs(value) > 1e-12 * abs(estimate)
