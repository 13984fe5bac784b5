-- New spending for which the database has no pattern to follow.
-- kind: private table
select format(
    'Nobody in {} buys {}, so where it would come from is unknown. Name the industry that makes it, with --output.',
    region, label
) as message
from leontief.spending
where kind = 'commodity'
    and not exists (from totals.purchases where commodity = label and purchases.region = spending.region and delivered > 0)
union all
select format('{} invests nothing in {}, so what it would buy is unknown. Name its purchases, with --spend.', label, region)
from leontief.spending
where kind = 'investment'
    and not exists (from term.investment where industry = label and investment.region = spending.region and value > 0)
union all
select format('{} makes nothing in {}, so its inputs are unknown. Name its purchases, with --spend.', label, region)
from leontief.spending
where kind = 'output'
    and not exists (
        from leontief.industries where industry = label and industries.region = spending.region and output > 0
    )
