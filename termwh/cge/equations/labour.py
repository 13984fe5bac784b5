"""Wages, the mix of occupations and the regional labour market."""

from termwh.cge.algebra import Change
from termwh.cge.coefficients import Coefficients
from termwh.cge.edition import CLASSIC, OF_2021
from termwh.cge.variables import Kind, Values, declare, equation, extra, shifter, synonym

LABOUR_SUPPLY_ELASTICITY = 1.0  # of a region, in the classic edition
# Of each occupation, in the 2021 edition.
NATIONAL_SUPPLY_ELASTICITY = 0.5
MIGRATION_ELASTICITY = 1.1

declare("flab", "iod", Kind.RATIO, "Shift in the real wage of an occupation in an industry", unlisted=True)
declare("flab_io", "d", Kind.RATIO, "Shift in a region's real wages")
declare("flab_iod", "", Kind.RATIO, "Shift in all real wages")
shifter("flab_i", "od", "Shift in the real wage of an occupation in a region", only=CLASSIC)
shifter("flab_id", "o", "Shift in the real wage of an occupation")
shifter("flabsup_o", "d", "Shift in the real wage on all of a region's supply curves of labour", only=OF_2021)
declare("labslack", "", Kind.RATIO, "National shift in labour supply", CLASSIC)
declare("labslack", "o", Kind.RATIO, "National shift in the real wage that an occupation asks", OF_2021)
declare("flabsupB", "od", Kind.RATIO, "An occupation's regional real wage, apart from the national shift", OF_2021)


@equation("od", Kind.RATIO, only=OF_2021)
def flab_i(v: Values, k: Coefficients) -> Change:
    """Shift in the real wage of an occupation in a region.

    This is realwage_i = flabsupB + labslack, turned round so that labslack moves wages directly. The solver then needs
    far fewer iterations where there are many occupations.
    """
    other_shifts = v.flab_io + v.flab_iod + v.flab_id[:, None] + k.labour.mean(v.flab, "iod->od")
    return v.flabsupB + v.labslack[:, None] - other_shifts


@equation("od", Kind.INTERNAL)
def occupation_shift(v: Values, k: Coefficients) -> Change:
    """The shift in wages that an occupation has in every industry of a region."""
    return v.flab_i + v.flab_id[:, None]


@equation("iod", Kind.INTERNAL)
def wage_shift(v: Values, k: Coefficients) -> Change:
    """The part of plab that differs among a region's workers."""
    return v.flab + v.occupation_shift


@equation("d", Kind.INTERNAL)
def regional_wage(v: Values, k: Coefficients) -> Change:
    """The part of plab that all workers in a region share."""
    return v.phoutot + v.flab_io + v.flab_iod


@equation("iod", Kind.PRICE, "labour")
def plab(v: Values, k: Coefficients) -> Change:
    """Wage."""
    return v.regional_wage + v.wage_shift


@equation("id", Kind.PRICE, "wages")
def plab_o(v: Values, k: Coefficients) -> Change:
    """Average wage in an industry."""
    return k.wages.per(k.wages.values * v.regional_wage + k.labour.sum(v.wage_shift, "iod->id"), "id", v.phi)


@equation("iod", Kind.QUANTITY, "labour")
def xlab(v: Values, k: Coefficients) -> Change:
    """Employment, by industry and occupation."""
    return v.xlab_o[:, None] - k.data.labour_substitution[:, None, None] * (v.plab - v.plab_o[:, None])


@equation("od", Kind.VALUE, "labour")
def wlab_i(v: Values, k: Coefficients) -> Change:
    """Wage bill of an occupation."""
    sigma = k.data.labour_substitution[:, None]
    common = k.labour.sum(v.xlab_o + sigma * v.plab_o + (1 - sigma) * v.regional_wage, "id->od")
    return k.labour.per(common + k.labour.sum((1 - sigma[..., None]) * v.wage_shift, "iod->od"), "od", v.wlab_io)


@equation("d", Kind.QUANTITY, "wages")
def xlab_io(v: Values, k: Coefficients) -> Change:
    """Employment in a region."""
    return k.wages.mean(v.xlab_o, "id->d")


@equation("d", Kind.PRICE, "wages")
def avewage(v: Values, k: Coefficients) -> Change:
    """Average wage in a region."""
    return v.regional_wage + k.labour.mean(v.wage_shift, "iod->d")


@equation("d", Kind.RATIO, "wages")
def averealwage(v: Values, k: Coefficients) -> Change:
    """Average real wage in a region."""
    return v.avewage - v.phoutot


@equation("d", Kind.VALUE, "wages")
def wlab_io(v: Values, k: Coefficients) -> Change:
    """Wage bill of a region."""
    return v.xlab_io + v.avewage


synonym("plab_io", "avewage", extra=True)
synonym("realwage_io", "averealwage", extra=True)


@equation("d", Kind.RATIO, only=CLASSIC)
def flabsup(v: Values, k: Coefficients) -> Change:
    """Shift in a region's labour supply."""
    return v.xlab_io - LABOUR_SUPPLY_ELASTICITY * v.averealwage - v.labslack


@extra("iod", Kind.RATIO, "labour")
def realwage(v: Values, k: Coefficients) -> Change:
    """Real wage."""
    return v.flab_io + v.flab_iod + v.wage_shift


@extra("od", Kind.RATIO, "labour")
def realwage_i(v: Values, k: Coefficients) -> Change:
    """Real wage of an occupation in a region."""
    return v.flab_io + v.flab_iod + v.occupation_shift + k.labour.mean(v.flab, "iod->od")


@extra("o", Kind.RATIO, "labour")
def realwage_id(v: Values, k: Coefficients) -> Change:
    """National real wage of an occupation."""
    return k.labour.over("od").mean(v.realwage_i, "od->o", v.realwage_i.sum(axis=1) / len(k.data.regions))


@extra("od", Kind.QUANTITY, "labour")
def xlab_i(v: Values, k: Coefficients) -> Change:
    """Employment of an occupation in a region."""
    return k.labour.mean(v.xlab, "iod->od")


@extra("o", Kind.QUANTITY, "labour")
def xlab_id(v: Values, k: Coefficients) -> Change:
    """National employment of an occupation.

    One that nobody has is given a demand curve, so that a closure can fix it like the others.
    """
    return k.labour.over("od").mean(v.xlab_i, "od->o", -v.realwage_id)


@equation("o", Kind.RATIO, only=OF_2021)
def flabsup_id(v: Values, k: Coefficients) -> Change:
    """Shift in the real wage on an occupation's national supply curve."""
    return v.realwage_id - v.xlab_id / NATIONAL_SUPPLY_ELASTICITY


@equation("od", Kind.RATIO, only=OF_2021)
def flabsupA(v: Values, k: Coefficients) -> Change:
    """Shift in the real wage on an occupation's regional supply curve."""
    return v.realwage_i - v.xlab_i / MIGRATION_ELASTICITY - v.labslack[:, None] - v.flabsup_o
