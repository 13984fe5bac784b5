-- The section [dynamics] of termwh.toml.
-- kind: private table
select
    settings.dynamics.growth_percent,
    settings.dynamics.depreciation,
    settings.dynamics.investment_ceiling,
    settings.dynamics.investment_sensitivity,
    settings.dynamics.expectation_weight,
    true as moves_stocks
from input.settings
