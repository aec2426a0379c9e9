"""actuar's functions for continuous laws."""

from pyactuar.compat.actuar._continuous._families import *
from pyactuar.compat.actuar._continuous._inverse_gaussian import *
from pyactuar.compat.actuar._continuous._phase_type import *
from pyactuar.compat.actuar._continuous._supplements import *

__all__ = [
    "dburr", "dfpareto", "dgenbeta", "dgenpareto", "dgumbel", "dinvburr", "dinvexp", "dinvgamma",
    "dinvgauss", "dinvparalogis", "dinvpareto", "dinvtrgamma", "dinvweibull", "dlgamma",
    "dlgompertz", "dllogis", "dparalogis", "dpareto", "dpareto1", "dpareto2", "dpareto3",
    "dpareto4", "dpearson6", "dphtype", "dtrbeta", "dtrgamma", "levbeta", "levburr", "levchisq",
    "levexp", "levfpareto", "levgamma", "levgenbeta", "levgenpareto", "levinvburr", "levinvexp",
    "levinvgamma", "levinvgauss", "levinvparalogis", "levinvpareto", "levinvtrgamma",
    "levinvweibull", "levlgamma", "levlgompertz", "levllogis", "levlnorm", "levparalogis",
    "levpareto", "levpareto1", "levpareto2", "levpareto3", "levpareto4", "levpearson6", "levtrbeta",
    "levtrgamma", "levunif", "levweibull", "mbeta", "mburr", "mchisq", "mexp", "mfpareto", "mgamma",
    "mgenbeta", "mgenpareto", "mgfchisq", "mgfexp", "mgfgamma", "mgfgumbel", "mgfinvgamma",
    "mgfinvgauss", "mgfnorm", "mgfphtype", "mgfunif", "mgumbel", "minvburr", "minvexp", "minvgamma",
    "minvgauss", "minvparalogis", "minvpareto", "minvtrgamma", "minvweibull", "mlgamma",
    "mlgompertz", "mllogis", "mlnorm", "mnorm", "mparalogis", "mpareto", "mpareto1", "mpareto2",
    "mpareto3", "mpareto4", "mpearson6", "mphtype", "mtrbeta", "mtrgamma", "munif", "mweibull",
    "pburr", "pfpareto", "pgenbeta", "pgenpareto", "pgumbel", "pinvburr", "pinvexp", "pinvgamma",
    "pinvgauss", "pinvparalogis", "pinvpareto", "pinvtrgamma", "pinvweibull", "plgamma",
    "plgompertz", "pllogis", "pparalogis", "ppareto", "ppareto1", "ppareto2", "ppareto3",
    "ppareto4", "ppearson6", "pphtype", "ptrbeta", "ptrgamma", "qburr", "qfpareto", "qgenbeta",
    "qgenpareto", "qgumbel", "qinvburr", "qinvexp", "qinvgamma", "qinvgauss", "qinvparalogis",
    "qinvpareto", "qinvtrgamma", "qinvweibull", "qlgamma", "qlgompertz", "qllogis", "qparalogis",
    "qpareto", "qpareto1", "qpareto2", "qpareto3", "qpareto4", "qpearson6", "qtrbeta", "qtrgamma",
    "rburr", "rfpareto", "rgenbeta", "rgenpareto", "rgumbel", "rinvburr", "rinvexp", "rinvgamma",
    "rinvgauss", "rinvparalogis", "rinvpareto", "rinvtrgamma", "rinvweibull", "rlgamma",
    "rlgompertz", "rllogis", "rparalogis", "rpareto", "rpareto1", "rpareto2", "rpareto3",
    "rpareto4", "rpearson6", "rphtype", "rtrbeta", "rtrgamma",
]  # fmt: skip
