"""The names that instruments and pipelines use. A new export usually needs only an entry here.

Headings are compared in the form that `key` gives, so spaces in these patterns mean nothing.
"""

import re
from typing import NamedTuple

NOT_ALPHANUMERIC = re.compile(r"[\W_]")


def key(heading: str) -> str:
    """In lower case, with only its letters and digits."""
    return NOT_ALPHANUMERIC.sub("", heading.lower())


def words(heading: str) -> str:
    """Its words in lower case, with one space between them."""
    return " ".join(re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", heading)).lower().strip()


def _heading(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns).replace(" ", ""))


# Columns of ids

SAMPLE_ID = _heading(
    "(sample|patient|subject|specimen|case|participant|donor|individual|cellline|tumou?r)s?"
    "(id|identifier|identification|name|barcode|no|number)?",
    "barcode | (bcr|tumor)(patient|sample)barcode | cellid | mouseid",
)
PATIENT_ID = _heading(
    ".*(patient|subject|case|participant|donor|individual|person)s?"
    "(submitter)?(id|identifier|name|barcode|uuid|no|number|code)? | u?subjid | (pat|pt|p)id"
)
# These stand above ids of samples in some exports, and above names of variables in others.
AMBIGUOUS_CORNER = frozenset({"sample", "sampleID", "Sample", "Samples"})
VARIABLE_ID = _heading(
    "(pg|ensembl|entrez|hugo|hgnc|ncbi|external|majority|master)?"
    "(gene|probe|probeset|protein|proteingroup|transcript|feature|variable|mirna|metabolite"
    "|peptide|precursor|antibody|cpg|compound|analyte|lipid)s?"
    "(stable)?(id|name|symbol|accession(number)?)?s?(version)?",
    "(hugo|hgnc)?symbol | idref | (ensembl|entrez|ilmn|olink|target|tracking)id | ensembl | entrez",
    "uniprot(kb)?(id|accession)?s? | compositeelementref | hybridizationref | yorf",
    "biochemical | accession | (otu|asv|taxon)(id)? | seqid | alignmentid | chromosomearm",
    "(csv|excel)columnname | biomarker(name)?",  # Nightingale
)
ANY_ID = _heading("| u?ids? | names? | index | row(id)? | rownames? | unnamed0 | identifier")
ROW_NUMBER = _heading(
    "| unnamed0\\d* | x\\d? | 1 | idx | index | row | (row|s|serial)?(no|nr|number)"
)
# In a long table, the most reliable heading first.
LONG_SAMPLE = (
    _heading("sample(id|name)?s? | (tumor|bcr)samplebarcode"),
    _heading("run | r?filename | rawfile | replicatename | bioreplicate"),
    SAMPLE_ID,
    _heading("rcondition"),
)
LONG_VARIABLE = (
    _heading("assay | (pg)?proteingroups?"),
    VARIABLE_ID,
    _heading("name | key | marker | target | seqid | aptname | molecule"),
)
LONG_LAYER = _heading("view | layer | omics?(type)? | modality | datatype")
# Headings of tables that cannot be turned into a matrix, and what to tell the user.
NO_MATRIX = {
    _heading("f?frgion | fragmention"): (
        "a fragment report, with a row for each ion. Export the quantities of proteins instead"
    ),
    _heading("variantclassification"): "a MAF, but it has no column of genes, such as Hugo_Symbol",
    _heading("seg(ment)?mean"): (
        "a table of copy-number segments. Use values by gene or by peak, such as GISTIC's"
    ),
}
# In a table with a row for each gene of each set.
GENE_SET = _heading("(gs|(gene)?set|(go)?term|pathway|signature|module|celltype|ont)s?(name|id)?")
SET_MEMBER = _heading(
    VARIABLE_ID.pattern, "(human|db)?(ensembl|entrez|ncbi)?gene(symbol)? | members?"
)

# Clinical sheets

# The GDC puts the name of a column's table before it, and UCSC Xena behind it.
_GDC_TABLE = "cases|project|demographic|diagnoses|treatments|follow_ups|exposures|samples"
GDC_AFFIX = re.compile(rf"^({_GDC_TABLE})\.|\.({_GDC_TABLE})$")
IS_PRIMARY_DISEASE = _heading(".*diagnosisisprimarydisease")
TIME_UNIT = "(days|months|years|time|date)"
LAST_CONTACT = "(?:last(?:followup|contact|knownalive|seen)|followup)"
TIME_OF_VISIT = _heading(f".*({TIME_UNIT}(to|of)?{LAST_CONTACT}|{LAST_CONTACT}{TIME_UNIT}).*")
VITAL_STATUS = _heading(".*vitalstatus.*")
SAMPLE_TYPE = _heading("(samples?|tissue)type")

# Columns and rows that are annotations, although they may hold numbers

ENDPOINTS = ("os", "pfs", "pfi", "dfs", "dfi", "rfs", "dss")
SAMPLE_ANNOTATION = _heading(
    "setid | (batch|plate|cluster|group|class|label|subtype|cohort)(id)? | target | replicate",
    "age | sex | gender | stage | grade | diagnosis | fu(time|stat|status)",
    f"({'|'.join(ENDPOINTS)})(time|days|months|years|status|event)",
    "idx | (injection|run)order | sampletype | classlabels? | labels | phenotype",
    "survival(time|months|days) | vitalstatus | eweight | eorder",  # Cluster 3
)
# Not the gene PVALB.
P_VALUE = "(neg|minus)?(log10|log)?(adj|adjusted|detection)?[pq]val(?!b|id)(ue)?s? | padj | fdr"
FOLD_CHANGE = "log2?fc | (log2?)?foldchange"
AVERAGE = "mean | median | average | avg | stdev | stddev | variance"
# These only ever describe variables, so a table with such a column has its variables in rows.
ONLY_OF_VARIABLES = _heading(
    f"({P_VALUE}).* | .*({P_VALUE}) | .*[pq]value.* | .*({FOLD_CHANGE}).*",
    "basemean.* | lfcse | aveexpr | logcpm",  # DESeq2, limma, edgeR
    "(eff|effective|gene|transcript|protein|sequence|exon|cds)lengths? | gweight | gorder",
    "chr | chrom | chromosome(name|scaffoldname)? | strand | genomiccoordinate | mapinfo | locusid",
    "(gene|tx|transcript|chrom)(start|end)(bp)? | (start|end)position | .*gccontent",  # BioMart
    "(row|average)?(mz|retentiontime(min)?) | (mz|rt)(med|min|max) | npeaks",  # MZmine, XCMS
    "n(proteotypic)?sequences | firstproteindescription | codeclass",  # DIA-NN, NanoString
)
VARIABLE_ANNOTATION = _heading(
    ONLY_OF_VARIABLES.pattern,
    f"({AVERAGE})(expr|expression|counts?)? | sd | stat | statistic | t(stat|statistic|value)",
    "fc | fold | ratio | score | rank | pep | start | end | stop | pos | position | length | width",
    "(gene|protein)?description | (gene)?(coverage|gc) | (abs)?call\\d* | detection\\d*",
    "(min|max)(counts?)? | cv | samplesabove.* | (precursor)?charges? | proteotypic",
    "(fpkm|tpm)?conf(lo|hi) | isopct",  # Cufflinks, RSEM
    "(row)?(rt|rtmin|mass|neutralmass(da)?|ccs|ri) | retentionindex | pcgroup | calcmw",
    "(pubchem|kegg|hmdb|chebi|chemspider|comp|chemical|taxonomy|tax|arrayaddress)(id|cid)?",
    # MaxQuant, FragPipe, Proteome Discoverer, Spectronaut
    "(numberof|combined|x)?(total|unique|razor|razorunique)*((peptides|proteins).*|psms?|aas)",
    "(combined)?(total|unique)*spectralcount | msmscount | .*sequencecoverage | coveragein.*",
    "molweight.* | mw(in)?kda | calcpi | sumpepscore | score(sequest|mascot).*",
    "fraction(average)?",
    "(protein|toppeptide|maxpep)prob(ability)? | numberpsm | referenceintensity | pg(cscore|mol.*)",
)
# Each set of headings counts as annotations only if the table also has the heading that is its key.
COMPANIONS = {
    "aveexpr": {"t", "b", "f"},  # limma
    "logcpm": {"f", "lr"},  # edgeR
    "time": {"status", "event"},  # survival
    "status": {"time"},
    "event": {"time"},
    **{f"{endpoint}time": {endpoint} for endpoint in ENDPOINTS},
}
# Labels of rows that describe the assays. The first pattern identifies such a layout alone.
ASSAY_ROW = _heading("success | (csv|excel)columnname | biomarkername | lodcalc.* | seqid")
VARIABLE_ROW = _heading(
    ASSAY_ROW.pattern,
    "panel(version)? | assay(warning)? | uniprot(id)? | olinkid | units? | (sub)?group",
    "(max|plate|lowest|highest)?(lod|lloq|uloq|lql|quantifiablelevel)",
    "normalization | missingdatafreq",
)
TOTAL = re.compile(r"(grand )?totals?|sum|mean|average", re.I)
SUMMARY_ROW = _heading(f"{AVERAGE} | sd | std | (grand)?totals? | sum | lod | missingdatafreq")
COUNTER_SUMMARY = re.compile(
    r"N_(unmapped|multimapping|noFeature|ambiguous)"  # STAR
    r"|(__)?(no_feature|too_low_aQual|not_aligned|alignment_not_unique)|__ambiguous",  # HTSeq
    re.I,
)

# Rows that a search engine marks as decoys or contaminants

DECOY_FLAG = _heading("reverse | (eg)?(is)?decoy | (potential|is)?contaminant")
FLAG_SET = frozenset({"+", "true", "yes", "1"})
DECOY_ID = re.compile(r"REV__|CON__|rev_(sp|tr)|contam_|(sp\|)?Cont_|DECOY_")

# Mutations

MAF_SAMPLE = (_heading("tumou?rsample(barcode|id)?"), SAMPLE_ID, _heading("(dep)?(map|model)id"))
MAF_GENE = (
    _heading("hugosymbol"),
    _heading("gene(symbol|name|refgene) | symbol"),
    _heading("gene"),
)
MAF_EFFECT = (
    _heading("variantclass(ification)?"),
    _heading("mutation(type|class|effect) | (one)?consequence(type)? | effect | exonicfunc.*"),
)
MAF_ALLELE = (_heading("referenceallele | tumorseqallele2 | hgvsp(short)? | (protein|aa)change"),)
# The classes of the MAF format, the Sequence Ontology, ANNOVAR and oncoplots.
NON_SILENT = _heading(
    "(missense|nonsense|nonstop|nonsynonymous|proteinaltering|truncating)(mutation|variant|snv)?",
    "((non)?frameshift|(disruptive|conservative)?inframe)(del|ins|indel|sub|variant|mutation)?.*",
    "splic(e|ing)(site|acceptor|donor)?(variant|mutation|snp|del|ins)? | translationstartsite",
    "(stop|start)(gain|gained|loss|lost) | startcodon(snp|del|ins) | stopcodon(del|ins)",
    "denovostart.* | initiatorcodon(variant)? | transcriptablation | exonloss(variant)?",
    r"featuretruncation | fs(del|ins|indel)\d*",
    "multihit | complexevent | mut | mutated | mutation | indel",
)
SILENT = _heading(
    "silent | (synonymous|stopretained|startretained|intron|intergenic)(variant|snv|ic|region)?",
    "[35](prime)?(utr|flank).* | utr[35] | (up|down)stream.* | igr | (linc|nc)?rna | noncoding.*",
    "spliceregion(variant)? | targetedregion",
)
ALTERATION = re.compile(r"(amp(lification)?|(hom|het)?del(etion)?|gain|loss|fusion)\b|p\.\w", re.I)
# A list of changes in copy number, as maftools takes it, on GISTIC's scale.
COPY_NUMBER_CALLS = {
    _heading("(deep|hom|homozygous)?del(etion)?"): -2,
    _heading("loss | (shallow|het|hemi|heterozygous)(del|deletion|loss)"): -1,
    _heading("neutral | diploid"): 0,
    _heading("gain | shallowamp"): 1,
    _heading("amp(lification)?"): 2,
}
WILD_TYPE = _heading("wt | wild(type)? | no(ne|mutation) | (un|not|non)mutated | normal")

# What a sample's columns hold, where it has several


class Quantity(NamedTuple):
    pattern: re.Pattern[str]
    is_intensity: bool = False  # of a mass spectrometer, which writes 0 for "not measured"
    is_obvious: bool = True  # whether it may be chosen without --quantity


def _quantity(pattern: str, **facts: bool) -> Quantity:
    return Quantity(_heading(f"(log2?|log10)?({pattern})"), **facts)


UNMETHYLATED = _quantity("(unmethylated|unmeth)(signal|intensity)? | signala", is_obvious=False)
METHYLATED = _quantity("(methylated|meth)(signal|intensity)? | signalb", is_obvious=False)
# In order of preference: the first that a file has is read.
QUANTITIES = (
    _quantity("(avg|average)?beta(values?)?"),
    _quantity("mvalues?"),
    UNMETHYLATED,
    METHYLATED,
    _quantity("npx"),
    _quantity("reporterintensitycorrected", is_intensity=True),
    _quantity("(pg)?(max)?lfq(intensity)?", is_intensity=True),
    _quantity("abundances?normali[sz]ed | normali[sz]edabundances?", is_intensity=True),
    _quantity("ratio[hm][lm]normali[sz]ed"),
    _quantity("pg(quantity|normali[sz]ed)", is_intensity=True),
    _quantity("reporterintensity", is_intensity=True),
    _quantity("avgsignal"),
    _quantity(
        "(raw)?abundances? | (ms1|ms2|pep|eg|fg|precursor)?(total)?quantity", is_intensity=True
    ),
    _quantity("intensity", is_intensity=True),
    _quantity("(maxlfq)?(unique|total|razor)intensity | intensity[lmh]", is_intensity=True),
    _quantity("(pg)?ibaq | top3 | abundances?scaled", is_intensity=True),
    _quantity("(norm|normali[sz]ed)(peak)?area"),
    _quantity("(peak)?area"),
    _quantity("(peak)?height"),
    _quantity("(raw|read|expected|est)?counts? | numreads | (raw)?reads | unstranded"),
    _quantity("(norm|normali[sz]ed)(read)?counts? | vst | rlog | stranded(first|second)"),
    _quantity("tpm(unstranded)? | scaledestimate"),
    _quantity("[fr]pkm(uq)?(unstranded)?"),
    _quantity("cpm | rpm | readspermillion(mirnamapped)?"),
    _quantity("signal | (gene)?expr(ession)? | values? | concentration | conc | rfu | measurement"),
    _quantity("ratio([hm][lm])?"),
    _quantity("unshared(log2?)?(ratio|area)"),
    _quantity("(unique|total)?spectralcounts? | msmscount"),
)
# Statistics and quality scores that accompany a measurement.
NOT_A_QUANTITY = _heading(
    P_VALUE,
    FOLD_CHANGE,
    AVERAGE,
    "detection(p|score)? | (avg)?nbeads | narrays | beadstd(err|ev) | arraystdev | (min|max)signal",
    "(razor)?(unique)?peptides | (pep)?sequencecoverage | identificationtype | matchtype",
    "reporterintensitycount | ratio[hm][lm](count|variability|isocount|type)",
    "abundances?(ratio.*|counts?|grouped.*) | foundin(sample|file)",
    "cov | coverage | (eff|effective)?length",  # StringTie, RSEM
    "(fpkm)?conf(lo|hi) | pg(nrof.*|issinglehit|isidentified|cscore.*|runevidencecount)",
)
# Of the above, those that may also name a group of samples.
EVERYDAY_WORD = _heading(AVERAGE, "beta | area | height | signal | ratio | conc | cov | expression")
PROTEOMICS = _heading(".*(protein|peptide|uniprot|psms).*")

# Patterns of the ids themselves, which are matched as written

MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
DATE = re.compile(
    rf"\d\d?-{MONTH}(-\d+)?|{MONTH}-\d\d|\d{{4}}-\d\d-\d\d( 00:00:00)?|\d\d?/\d\d?/\d{{2,4}}", re.I
)
SAMPLE_NAME = re.compile(
    r"(TCGA|TARGET|GTEX)[-._]\w+[-._].+|GSM\d+.*|[SED]R[RSX]\d{5,}.*|ACH-\d{6}|MB[-.]\d{4}"
    r"|C3[LN][-.]\d{5}.*|X?\d{10,12}_R\d\dC\d\d.*"
    r"|(sample|patient|subject|donor|tumou?r|cell)[-_ .]?\d+"
    r"|.+\.(bam|sam|cram|cel|mzml|mzxml|wiff|rcc|cdf)([. :].*)?|.+\.(raw|d)(\.PG\..*)?",
    re.I,
)
# P12345 may also be a patient, so these count only if some have letters inside.
UNIPROT = re.compile(r"([OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d([A-Z][A-Z\d]{2}\d){1,2})([-;_].*)?")
VARIABLE_NAME = re.compile(
    r"ENS[A-Z]*[GTP]\d{6,}.*|.+_[as]t|cg\d{8}.*|ILMN_\d+|A_\d\d_P\d+|[NX][MRP]_\d+.*|rs\d+"
    r"|(hsa|mmu)[-.](mir|let).+|MIMAT\d+|.+\|\d+|gene-.+|(sp|tr)\|.+|.+_(HUMAN|MOUSE)|HMDB\d+"
    r"|OID\d{5}|seq\.\d+\.\d+|M\d+T\d+(_\d+)?|chr\w+[:._]\d+.*|\d+\.\d+(m/z)?[_/@]+\d+\.\d+(n|m/z)?"
    r"|(gene|probe|protein|feature|variable|metabolite|z?otu|asv)[-_ .]?\d+",
    re.I,
)
# Genes that most panels and every genome-wide table contain.
FAMILIAR_GENE = re.compile(
    "A1BG|A2M|ACTB|AKT1|BCL2|BRAF|BRCA[12]|CCN[BDE]1|CD4|CD8A|CDH1|CDKN2A|EGFR|ERBB2|ESR1|FOXA1"
    "|GAPDH|GATA3|IL6|KRAS|KRT5|MDM2|MKI67|MYC|PGR|PIK3CA|PTEN|RB1|STAT[13]|TNF|TP53|VEGFA|VIM",
    re.I,
)
