# What can be asked for by name. `snakemake --list-target-rules` prints these descriptions.


rule table1:
    """Table 1: simulations with 5% relevant variables."""
    input:
        target("table1"),


rule table2:
    """Table 2: simulations with 10% relevant variables."""
    input:
        target("table2"),


rule table3:
    """Table 3: simulations with 25% relevant variables."""
    input:
        target("table3"),


rule table4:
    """Table 4: simulations with 50% relevant variables."""
    input:
        target("table4"),


rule figure1:
    """Figure 1: breast cancer subtypes in TCGA."""
    input:
        target("figure1"),


rule figure2:
    """Figure 2: two clusters of breast tumours, with annealing."""
    input:
        target("figure2"),


rule figure3a:
    """Figure 3a: the clusters of TCPA by tumour type."""
    input:
        target("figure3a"),


rule figure3b:
    """Figure 3b: the clusters of TCPA and their proteins."""
    input:
        target("figure3b"),


rule tableS1:
    """Table S1: the priors."""
    input:
        target("tableS1"),


rule tableS2:
    """Table S2: annealing, with a correlation for each pair of variables."""
    input:
        target("tableS2"),


rule tableS3:
    """Table S3: annealing, with one fixed correlation."""
    input:
        target("tableS3"),


rule tableS4:
    """Table S4: annealing, with a correlation for each cluster."""
    input:
        target("tableS4"),


rule tableS5:
    """Table S5: annealing, with a good and a poor b0."""
    input:
        target("tableS5"),


rule tableS6:
    """Table S6: annealing, with Gaussian noise."""
    input:
        target("tableS6"),


rule tableS7:
    """Table S7: Student's t noise."""
    input:
        target("tableS7"),


rule tableS8:
    """Table S8: multivariate Student's t clusters."""
    input:
        target("tableS8"),


rule tableS9:
    """Table S9: PAM50 among permuted genes."""
    input:
        target("tableS9"),


rule simulations:
    """Every table and figure of the paper's simulations."""
    input:
        target("simulations"),


rule tcga:
    """Every table and figure on the breast tumours of TCGA."""
    input:
        target("tcga"),


rule tcpa:
    """Every table and figure on the proteins of TCPA."""
    input:
        target("tcpa"),


rule extensions:
    """Our own simulations, the warm-up, three more real data sets, and survival."""
    input:
        target("extensions"),


rule cohorts:
    """The benchmark on real cohorts, in results/cohorts."""
    input:
        target("cohorts"),


rule compare:
    """Your own methods ranked among ours, as the config key `compare` describes."""
    input:
        target("compare"),


rule studies:
    """Your own data, as the config key `studies` describes."""
    input:
        study_reports(),
        products_of([f"study_{name}" for name in config["studies"]]),


# The config decides which further tables and figures there are. Each gets a target if its name is free.
for name in TARGETS:
    if name.isidentifier() and not is_taken(name):

        rule:
            name:
                name
            input:
                target(name),

        getattr(rules, name).rule.docstring = catalogue.description(name, PLAN.experiments)
