-- Household incomes that were given, and that are more likely a slip of unit than a fact.
-- kind: private table
with given as (
    select *, spending / income as spent from leontief.household_income where is_given and spending > 0
)

select
    format(
        'Households in {} spend {:.6g}, and their income is given as {:.6g}{}. Type II multipliers and induced effects '
        || 'rest on that ratio. Give household_income and regional_income in the unit of the national table.',
        region, spending, income, if(count(*) over () > 1, format(' ({} more like it)', count(*) over () - 1), '')
    ) as message
from given
where not spent between 0.2 and 1.5
order by spending desc, region
limit 1
