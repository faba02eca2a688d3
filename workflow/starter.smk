# The rules and templates come from the installed feasopt, and the settings from config/.
from feasopt.search_path import SNAKEFILE


include: SNAKEFILE


rule default:
    default_target: True
    input:
        rules.all.input,
