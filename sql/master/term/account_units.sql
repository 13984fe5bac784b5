-- The accounts, in order.
-- grain: account
-- needs: accounts
select account, position, nullif(unit, '') as unit, follows from input.account_units
