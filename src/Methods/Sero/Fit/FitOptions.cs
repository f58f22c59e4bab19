using NatHist.Core.Optimisation;
using NatHist.Core.Options;

namespace NatHist.Methods.Sero.Fit;

internal enum DispersionRule
{
    None,
    Pearson,
}

/// <remarks>An option that only some models take has no initial value, so that giving it to none of them can be refused.</remarks>
internal sealed record FitOptions : SurveyOptions
{
    [Option(
        "Models to fit and rank. Hazard models: constant, piecewise, polynomial, farrington. Link models: glm, weibull, loglogistic, " +
        "fp1, fp2, fp, spline. And isotonic. Unless given: constant, polynomial, farrington, weibull, loglogistic and fp.",
        "LIST")]
    public ModelKind[] Model { get; init; } = [];

    [Option("Ages at which to report the curve. Unless given, 101 from the youngest to the oldest.", "LIST", AtLeast = 0)]
    public double[] Ages { get; init; } = [];

    [Option("Ages at which the pieces of piecewise or spline meet.", "LIST", Above = 0)]
    public double[] Knots { get; init; } = [];

    [Option("Degree of the cumulative hazard of polynomial. It is 2 unless given.", "N", AtLeast = 1, AtMost = 10)]
    public int? Degree { get; init; }

    [Option("Bandwidth of the smoothing. For isotonic, a half-width that is a fifth of the age range unless given.", "H", Above = 0)]
    public double? Bandwidth { get; init; }

    [Option("Links to try: logit, probit, cloglog. It is logit unless given.", "LIST")]
    public LinkKind[] Link { get; init; } = [];

    [Option("Columns of the covariates. They are for link models.", "LIST", NamesColumns = true)]
    public string[] Covariates { get; init; } = [];

    [Option("Powers that a fractional polynomial tries. Unless given: -2,-1,-0.5,0,0.5,1,2,3.", "LIST", AtLeast = -20, AtMost = 20)]
    public double[] Powers { get; init; } = [];

    [Option("Where a fractional polynomial must not fall. It is range unless given.", "NAME")]
    public MonotoneRule? Monotone { get; init; }

    [Option("Quantile of χ² that a fall in deviance must pass to add a degree. It is 0.9 unless given.", "P", Above = 0, Below = 1)]
    public double? SelectLevel { get; init; }

    [Option("Added to age in a link model.", "X")]
    public double? AgeShift { get; init; }

    [Option("Divides age in a link model, after the shift.", "X", Above = 0)]
    public double? AgeScale { get; init; }

    [Option("Age until which maternal antibodies protect, in a hazard model.", "AGE|estimate")]
    public ExtraTerm? Maternal { get; init; }

    [Option("Rate at which antibodies are lost, in constant or piecewise.", "RATE|estimate")]
    public ExtraTerm? Seroreversion { get; init; }

    [Option("Column of the cases notified in each band, which a hazard model fits in place of sera.", "COLUMN", NamesColumns = true)]
    public string? Cases { get; init; }

    [Option("Take the prevalence of a band at its midpoint, or as its mean over the band.", "NAME")]
    public BandRule Bands { get; init; } = BandRule.Midpoint;

    [Option("Hold parameters at these values. Terms are named as in the estimates, and powers are power_1 and power_2.", "NAME=X,...")]
    public NamedNumber[] Fix { get; init; } = [];

    [Option("Starting values. No fit needs them.", "NAME=X,...")]
    public NamedNumber[] Start { get; init; } = [];

    [Option("Let the terms of a hazard model be negative.")]
    public bool Unconstrained { get; init; }

    [Option("Maximum likelihood or, for hazard models, least squares that are plain or weighted by the sera.", "NAME")]
    public FitMethod Method { get; init; } = FitMethod.Ml;

    [Option("With pearson, errors are scaled by the scatter around the fit.", "NAME")]
    public DispersionRule Dispersion { get; init; } = DispersionRule.None;

    [Option(
        "Optimisers to compare on a hazard model: newton, marquardt, gauss-newton, bfgs, dfp, rank-one, steepest-descent. " +
        "It is marquardt unless given.",
        "LIST")]
    public Optimiser[] Optimizer { get; init; } = [];

    [Option("Bootstrap resamples. Each repeats the whole fit.", "B", AtLeast = 2, AtMost = 100_000)]
    public int? Bootstrap { get; init; }

    [Option("Draw each cell's count from the fit, which is the default, or resample the subjects.", "NAME")]
    public Resampling? Resample { get; init; }

    [Option("Length of life, for the mean age at infection and r0.", "AGE", Above = 0)]
    public double LifeExpectancy { get; init; } = 75;

    [Option("Age after which nobody is infected, for the ages at infection. It is the end of the data unless given.", "AGE", Above = 0)]
    public double? UpperAge { get; init; }
}
