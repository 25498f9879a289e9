"""What materials are called in ICF, warm dense matter and nuclear work, where that is not their formula."""


def _spelt(table: dict[str, str]) -> dict[str, str]:
    return {name: meaning for names, meaning in table.items() for name in names.split(", ")}


WORDS = _spelt(  # in any case
    {
        "aluminium": "Al",
        "caesium": "Cs",
        "sulphur": "S",
        "proton, protium": "H[1]",
        "deuterium, deuteron": "D",
        "tritium, triton": "T",
        "water": "H2O",
        "methane": "CH4",
        "ammonia": "NH3",
        "heavy water": "D2O",
        "diamond, graphite, hdc, hopg": "C",
        "quartz, silica, fused silica": "SiO2",
        "sapphire, alumina": "Al2O3",
        "polystyrene": "CH",
        "polyethylene, polypropylene, hdpe, ldpe": "CH2",
        "pmma": "C5H8O2",
        "ptfe, teflon": "CF2",
        "mylar": "C5H4O2",
        "kapton": "C22H10N2O5",
        "gdp": "CH1.3",  # nominal: glow-discharge polymer varies with how it is made
        "depleted uranium": "U[238]",
        "flibe": "Li2BeF4",
    }
)
ABBREVIATIONS = _spelt(  # in this case only
    {
        "DU": "U[238]",
        "H218O": "H2O[18]",
        "D218O": "D2O[18]",
        "PE": "CH2",
        "PET": "C5H4O2",
        "PVC": "C2H3Cl",
        "KDP": "KH2PO4",
        "DKDP": "KD2PO4",
        "FLiBe": "Li2BeF4",
        "hBN, h-BN, cBN, c-BN": "BN",
        "Sn63Pb37": "Sn-37Pb",  # the solders are named by weight
        "Sn60Pb40": "Sn-40Pb",
        "Ti6Al4V, TiAl6V4, Ti64, Ti-64": "Ti-6Al-4V",
        "Pb-17Li, Pb17Li": "Pb-17at%Li",  # the breeder's eutectic is named by atoms
        "Pb-16Li, Pb16Li": "Pb-16at%Li",
        "Pb-15.7Li": "Pb-15.7at%Li",
    }
)
UNSETTLED = _spelt(  # letters that also spell a formula, or that name no one composition
    {
        "PS": "polystyrene (CH)",
        "PP": "polypropylene (CH2)",
        "PC": "polycarbonate (C16H14O3)",
        "PI": "polyimide (Kapton)",
        "SS": "stainless steel (such as Fe-18Cr-8Ni)",
        "NU": "natural uranium (U)",
        "HEU, LEU": "enriched uranium (such as U[235]0.2U[238]0.8)",
        "THD": "a tritium-rich fuel (such as T0.74H0.24D0.02)",
        "CNT": "carbon nanotubes (C)",
        "CVD": "deposited diamond (C)",
        "TNT": "trinitrotoluene (C7H5N3O6)",
        "FLiNaK": "a eutectic of three fluorides",
        "PbLi, LiPb": "the breeder's eutectic (Pb-17Li)",
        "PbBi, LBE": "the coolant's eutectic (Pb-55.5Bi)",
        "BeCu, CuBe": "beryllium copper (such as Cu-2Be) or doped beryllium (such as Be-1at%Cu)",
        "SU8, SU-8": "an epoxy photoresist",
        "BK7, N-BK7": "a borosilicate glass",
        "WD": "a white dwarf's matter (such as CO)",
    }
)
