namespace NatHist.Methods.Sero;

internal static class Sources
{
    public const string Thesis =
        "Del Fava E (2007). Modelling Forces of Infection for Mumps, Rubella and Parvovirus: a Statistical Perspective. Thesis.";

    public const string Intervals =
        "Brown LD, Cai TT, DasGupta A (2001). Interval estimation for a binomial proportion. Statistical Science 16:101-133.";

    public const string Farrington =
        "Farrington CP (1990). Modelling forces of infection for measles, mumps and rubella. Statistics in Medicine 9:953-967.";

    public const string FractionalPolynomials =
        "Royston P, Altman DG (1994). Regression using fractional polynomials of continuous covariates. Applied Statistics 43:429-467.";
}
