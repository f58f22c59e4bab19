namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>The publications behind the models with no gold standard.</summary>
internal static class HiddenSources
{
    public const string Em =
        "Dempster AP, Laird NM, Rubin DB (1977). Maximum likelihood from incomplete data via the EM algorithm. JRSS B 39: 1-38.";

    public const string Squarem = "Varadhan R, Roland C (2008). Simple and globally convergent methods for accelerating the " +
        "convergence of any EM algorithm. Scandinavian Journal of Statistics 35: 335-353.";

    public const string HuiWalter = "Hui SL, Walter SD (1980). Estimating the error rates of diagnostic tests. Biometrics 36: 167-171.";

    public const string DawidSkene = "Dawid AP, Skene AM (1979). Maximum likelihood estimation of observer error-rates using the EM " +
        "algorithm. Applied Statistics 28: 20-28.";

    public const string Qu = "Qu Y, Tan M, Kutner MH (1996). Random effects models in latent class analysis for evaluating accuracy of " +
        "diagnostic tests. Biometrics 52: 797-810.";

    public const string Zhou = "Zhou XH, Castelluccio P, Zhou C (2005). Nonparametric estimation of ROC curves in the absence of a " +
        "gold standard. Biometrics 61: 600-609.";

    public const string Hsieh = "Hsieh HN, Su HY, Zhou XH (2009). Interval estimation for the difference in paired areas under the ROC " +
        "curves in the absence of a gold standard test. UW Biostatistics Working Paper Series.";

    public const string Espeland = "Espeland MA, Murphy WC, Leverett DH (1988). Assessing diagnostic reliability and estimating " +
        "incidence rates associated with a strictly progressive disease: dental caries. Statistics in Medicine 7: 403-416.";

    public const string Joseph = "Joseph L, Gyorkos TW, Coupal L (1995). Bayesian estimation of disease prevalence and the parameters " +
        "of diagnostic tests in the absence of a gold standard. American Journal of Epidemiology 141: 263-272.";

    public const string Dendukuri = "Dendukuri N, Joseph L (2001). Bayesian approaches to modeling the conditional dependence between " +
        "multiple diagnostic tests. Biometrics 57: 158-167.";

    public const string Georgiadis = "Georgiadis MP, Johnson WO, Gardner IA, Singh R (2003). Correlation-adjusted estimation of " +
        "sensitivity and specificity of two diagnostic tests. Applied Statistics 52: 63-76.";

    public const string Hanson = "Hanson T, Johnson WO, Gardner IA (2003). Hierarchical models for estimating herd prevalence and test " +
        "accuracy in the absence of a gold standard. Journal of Agricultural, Biological, and Environmental Statistics.";

    public const string Choi = "Choi YK, Johnson WO, Collins MT, Gardner IA (2006). Bayesian inferences for receiver operating " +
        "characteristic curves in the absence of a gold standard. Journal of Agricultural, Biological, and Environmental Statistics.";
}
