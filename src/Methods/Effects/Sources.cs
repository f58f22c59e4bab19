namespace NatHist.Methods.Effects;

internal static class Sources
{
    public const string Thesis =
        "Kartsonaki C (2014). Some Aspects of Complex Statistical Dependencies. DPhil thesis, University of Oxford.";

    public const string Cochran =
        "Cochran WG (1938). The omission or addition of an independent variable in multiple linear regression. "
        + "Supplement to the Journal of the Royal Statistical Society 5, 171-176.";

    public const string Schoenfeld =
        "Schoenfeld D (1982). Partial residuals for the proportional hazards regression model. Biometrika 69, 239-241.";

    public const string GrambschTherneau =
        "Grambsch PM, Therneau TM (1994). Proportional hazards tests and diagnostics based on weighted residuals. Biometrika 81, 515-526.";

    public const string McNemar =
        "McNemar Q (1947). Note on the sampling error of the difference between correlated proportions or percentages. "
        + "Psychometrika 12, 153-157.";

    public const string CoxPairs = "Cox DR (1958). Two further applications of a model for binary regression. Biometrika 45, 562-565.";
}
