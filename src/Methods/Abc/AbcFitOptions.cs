using NatHist.Core.Options;
using NatHist.Methods.Abc.Adjustment;

namespace NatHist.Methods.Abc;

internal enum FitMethod
{
    Loclinear,
    Ridge,
    Rejection,
    Forest,
    Quantile,
    Mean,
}

internal enum PointEstimate
{
    Median,
    Mean,
    Mode,
}

/// <summary>How parameters are inferred from simulations. Each command has its own --method, since the defaults differ.</summary>
internal abstract record AbcFitOptions(double DefaultRate) : AbcOptions(DefaultRate)
{
    public const string MethodHelp =
        "Accept the nearest draws and adjust them (loclinear, ridge) or not (rejection), weigh all by a random forest, " +
        "or find the value of least distance (quantile, mean).";

    public const string ProjectHelp = "Replace the summaries by each parameter's linear prediction from them.";

    [Option("Scale on which a parameter is regressed. Give name=log, name=logit:low:high, name=none, or none for all.", "LIST")]
    public string[] Transform { get; init; } = [];

    [Option("Adjust the mean of the draws alone, not their spread.")]
    public bool Homoscedastic { get; init; }

    [Option("Penalty of --method ridge.", "X", Above = 0)]
    public double Penalty { get; init; } = 0.001;

    [Option(ProjectHelp)]
    public bool Project { get; init; }

    [Option("The quantile of the distance that --method quantile follows.", "P", Above = 0, Below = 1)]
    public double Tau { get; init; } = 0.1;

    [Option("Bandwidth of the smoothing. For --method quantile and mean; by default 1.06 sd / (usable rows)^0.2.", "NAME=X,...")]
    public NamedNumber[] Bandwidth { get; init; } = [];

    [Option("The estimate whose error cross-validation measures.", "NAME")]
    public PointEstimate Point { get; init; } = PointEstimate.Median;

    public abstract FitMethod Fitting { get; }

    /// <summary>The method accepts some rows, and so has a rate and gives draws of all the parameters together.</summary>
    public bool AcceptsRows => Fitting is FitMethod.Loclinear or FitMethod.Ridge or FitMethod.Rejection;

    /// <summary>Simulations have to be held together, and cannot be sifted as they come.</summary>
    public bool NeedsWholeTable => !AcceptsRows || Acceptances().Length > 1;

    /// <summary>A distance that comes without summaries gives a regression nothing to work on.</summary>
    public AdjustmentRule AdjustmentFor(AbcProblem problem) =>
        new(problem.Comparison == Comparison.Distance ? FitMethod.Rejection : Fitting, Kernel, Homoscedastic, Penalty);
}
