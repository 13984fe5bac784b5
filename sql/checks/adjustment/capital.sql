-- Given stocks of capital that runs over years cannot take as they are.
-- needs: capital
select
    'Dynamics' as stage,
    format('capital_stock({}, {})', industry, region) as cell,
    capital_stock - given_stock as amount,
    'For runs over years, stocks of capital move until investment is between half and twice its trend.' as reason
from dynamics.stocks
where abs(capital_stock - given_stock) > 1e-9 * given_stock
