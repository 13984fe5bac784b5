"""The closures that have names, and the swaps that are usual."""

from typing import NamedTuple

from termwh.cge.edition import CLASSIC, OF_2021


class Standard(NamedTuple):
    variables: tuple[str, ...]  # exogenous as a whole
    macros: tuple[str, ...] = ()  # exogenous rows of NatMacro


# fmt: off
_CLASSIC = ("phi", "pfimp", "fpexp", "fqexp", "delPTXRATE", "atot", "aprim", "alab_o", "acap", "alnd", "bint_scd",
            "nhou", "xlnd", "fgov_s", "fgovtot", "flab_iod", "fhou")
# The variables that a command file for the 2021 edition lists before it swaps.
BASE_OF_2021 = (
    "phi", "pfimp", "fpexp", "fpexp_d", "natfpexp", "fqexp", "fqexp_d", "natfqexp",
    "tuser_ud", "tuser_su", "tuser_sud", "delPTXRATE",
    "atot", "acap", "alnd", "bint_scd", "bprim", "bprim_d", "bprimnat", "blab", "blab_d", "blabnat",
    "atrad", "atradmar", "srctwist",
    "xcap", "xlnd", "capslack", "finv1", "invslack",
    "flabsupA", "flabsup_id", "flab_io", "flab_id", "flab_iod",
    "xhouhtot", "houslack", "nhou",
    "fgov", "fgov_s", "fgovtot", "fgovgen",
    "delUnity", "gtrend", "frnorm", "frnorm_id", "emptrend", "delfwage_o",
)
# Command files that are older than their model leave these out of that list.
OFTEN_LEFT_OUT = (
    "fpexp_d", "fqexp_d", "natfqexp", "fgov", "atrad", "atradmar", "srctwist", "blab", "blab_d", "blabnat",
    "delUnity", "gtrend", "frnorm", "frnorm_id", "emptrend", "delfwage_o",
)


def _base_with(*macros: str, **swaps: str) -> Standard:
    """Each keyword is freed, and its value is fixed. A row of NatMacro has no value."""
    return Standard(tuple(filter(None, (swaps.get(name, name) for name in BASE_OF_2021))), macros)


STANDARD = {
    CLASSIC: {
        "short-run": Standard((*_CLASSIC, "xcap", "finv1", "flab_io", "labslack"), ("RealInv", "RealHou")),
        "long-run": Standard((*_CLASSIC, "gret", "ggro", "invslack", "flabsup", "natfhou"), ("AggEmploy",)),
    },
    OF_2021: {
        "short-run": _base_with("RealInv", invslack="", flabsup_id="labslack", flabsupA="flab_i", xhouhtot="fhou"),
        "long-run": _base_with(xcap="fgret", finv1="ggro", flabsup_id="xlab_id", xhouhtot="fhou",
                               houslack="shrBoTnom", fgovtot="fgovtot2"),
        "dynamic": _base_with("GDPPI", phi="", xcap="faccum", finv1="finv4", flabsup_id="delfwage", xhouhtot="fhou",
                              houslack="shrBoTnom2", fgovtot="fgovtot3"),
    },
}
CLOSURES = tuple(STANDARD[OF_2021])

# Variables that steer the same thing. One that is to be fixed is usually swapped for the first that is fixed already.
PARTNERS = (
    ("xcap", "gret", "fgret", "faccum", "pcap"),
    ("ggro", "finv1", "finv4", "finv2", "xinvitot"),
    ("xlnd", "plnd"),
    ("aprim", "bprim", "xtot"),
    ("flabsup", "flab_io", "xlab_io", "averealwage", "realwage_io"),
    ("flabsupA", "flabsupB", "flab_i", "xlab_i", "realwage_i"),
    ("flabsup_id", "xlab_id", "realwage_id", "labslack", "delfwage"),
    ("fhou", "fhouh", "xhoutot", "xhouhtot", "fhou2"),
    ("fgovtot", "fgovtot2", "fgovtot3"),
    ("fqexp", "fqexp_cd", "xexpd", "pfexp"),
    ("houslack", "natfhou", "shrBoTnom", "shrBoTnom2", "shrBoT"),
    ("capslack", "xcap_id"),
)
# fmt: on
# In the 2021 edition each of these is the sum of its shifters. In the classic edition they act on top of it.
SHIFTERS = {
    "aprim": ("bprim", "bprim_d", "bprimnat"),
    "alab_o": ("blab", "blab_d", "blab_i", "blabnat"),
    "tuser": ("tuser_ud", "tuser_su", "tuser_sud"),
}
