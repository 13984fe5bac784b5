-- INIT: stocks of capital and their ratios that no economy can have.
-- needs: capital
with rules (parameter, above, at_most, remedy) as (
    values
        ('capital_stock', null, null, 'Give zero or more.'),
        ('depreciation', null, 1, 'Give a fraction from 0 to 1, such as 0.08 for 8% a year.'),
        ('normal_return', 0, 1, 'Give a fraction above 0 and up to 1, such as 0.15 for 15% a year.'),
        ('investment_ceiling', 2, null, 'Give a multiple of the trend above 2, such as 4.'),
        ('investment_sensitivity', 0, null, 'Give a number above 0, such as 5.'),
        ('expectation_weight', null, 1, 'Give a weight from 0 to 1.')
)

select read_from, format('({}) is {:.6g}', concat_ws(', ', industry, region, parameter), value) as fault, remedy
from input.industry_capital
join rules using (parameter)
where value < 0 or value <= above or value > at_most
union all
select
    any_value(read_from),
    format(
        'the regions have {:.6g} of the capital of {}, and the whole country has {:.6g}',
        sum(value) filter (region is not null), industry, sum(value) filter (region is null)
    ),
    'Correct one of them, or leave out the row without a region.'
from input.industry_capital
where parameter = 'capital_stock'
group by industry
having sum(value) filter (region is not null) > sum(value) filter (region is null)
    and count(region) < (select count(*) from input.regions)
