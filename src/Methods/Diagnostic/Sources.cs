namespace NatHist.Methods.Diagnostic;

/// <summary>The publications that the commands with a reference standard cite.</summary>
internal static class Sources
{
    public const string Thesis =
        "Spessato C (2011). Valutazione di test diagnostici in assenza di gold standard. Thesis, University of Padua.";

    public const string DeLong =
        "DeLong ER, DeLong DM, Clarke-Pearson DL (1988). Comparing the areas under two or more correlated receiver operating " +
        "characteristic curves: a nonparametric approach. Biometrics 44:837-845.";

    public const string Hanley =
        "Hanley JA, McNeil BJ (1982). The meaning and use of the area under a receiver operating characteristic (ROC) curve. " +
        "Radiology 143:29-36.";

    public const string GartAndBuck =
        "Gart JJ, Buck AA (1966). Comparison of a screening test and a reference test in epidemiologic studies. II: a probabilistic " +
        "model for the comparison of diagnostic tests. American Journal of Epidemiology 83:593-602.";

    public const string Staquet =
        "Staquet M et al. (1981). Methodology for the assessment of new dichotomous diagnostic tests. " +
        "Journal of Chronic Diseases 34:599-610.";

    public const string Thibodeau = "Thibodeau LA (1981). Evaluating diagnostic tests. Biometrics 37:801-804.";
}
