using System.Runtime.CompilerServices;
using NatHist.Core;
using NatHist.Core.Options;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>The cost of each outcome of testing one subject, and of the test itself.</summary>
internal sealed record Costs(double FalsePositive, double FalseNegative, double TruePositive, double TrueNegative, double Test)
{
    private static readonly string[] Keys = ["fp", "fn", "tp", "tn", "test"];

    /// <summary>Null if none is given.</summary>
    public static Costs? Read(NamedNumber[] given)
    {
        if (given.Length == 0)
        {
            return null;
        }

        var values = NamedValues.Read("--costs", given, Keys);
        var costs = new Costs(values[0] ?? 0, values[1] ?? 0, values[2] ?? 0, values[3] ?? 0, values[4] ?? 0);
        return costs.FalsePositive != costs.TrueNegative || costs.FalseNegative != costs.TruePositive
            ? costs
            : throw new InputException("--costs: no error costs more than a right result, so all cut-offs are alike. Give fp and fn.");
    }

    public double Expected(double prevalence, double sensitivity, double specificity) => Test
        + (prevalence * ((TruePositive * sensitivity) + (FalseNegative * (1 - sensitivity))))
        + ((1 - prevalence) * ((TrueNegative * specificity) + (FalsePositive * (1 - specificity))));
}

/// <param name="Point">The operating point that the threshold gives.</param>
/// <param name="Value">What the criterion makes best; NaN for a rule that searches nothing.</param>
internal sealed record Cutoff(string Criterion, double Threshold, int Point, double Value);

/// <summary>The ways to choose a threshold.</summary>
/// <param name="Prevalence">Null for the sample's.</param>
/// <param name="Specificity">The least that is acceptable, if the user gave one.</param>
internal sealed record CutoffRules(double? Prevalence, Costs? Costs, double? Specificity)
{
    private const double Tolerance = 1e-12;

    public double PrevalenceIn(EmpiricalRoc roc) => Prevalence ?? (roc.Diseased / (roc.Diseased + roc.Healthy));

    public IEnumerable<Cutoff> Find(CurveFit fit, OperatingPoints points, CurveModel? model)
    {
        var prevalence = PrevalenceIn(fit.Roc);
        var healthy = fit.Roc.HealthyMoments;
        IEnumerable<Cutoff> AboveHealthyMean(string criterion, double deviations)
        {
            var threshold = fit.Key.Orient(fit.Roc.Unit * (healthy.Mean + (deviations * healthy.StandardDeviation)));
            return double.IsFinite(threshold) ? [new Cutoff(criterion, threshold, points.PointAt(threshold), double.NaN)] : [];
        }

        return
        [
            .. Least("youden", points, (se, sp) => 1 - se - sp).Select(best => best with { Value = 0.0 - best.Value }),
            .. Least("closest", points, (se, sp) => Math.Sqrt(((1 - se) * (1 - se)) + ((1 - sp) * (1 - sp)))),
            .. Costs is { } costs ? Least("cost", points, (se, sp) => costs.Expected(prevalence, se, sp)) : [],
            .. Specificity is { } least ? [MostSensitive(points, least)] : Array.Empty<Cutoff>(),
            .. AboveHealthyMean("mean_2sd", 2),
            .. model == CurveModel.Binormal && fit.Smooth is { Exists: true } smooth ? AboveHealthyMean("crossing", smooth.Crossing()) : [],
        ];
    }

    /// <summary>Every point whose loss, a function of sensitivity and specificity, ties with the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<Cutoff> Least(string criterion, OperatingPoints points, Func<double, double, double> loss)
    {
        var least = double.PositiveInfinity;
        for (var point = 0; point < points.Count; point++)
        {
            var value = loss(points.Sensitivity[point], points.Specificity[point]);
            least = value < least ? value : least;
        }

        // Costs in large units round by more than the plain tolerance.
        var acceptable = least + (Tolerance * Math.Max(1, Math.Abs(least)));
        List<Cutoff> best = [];
        for (var point = 0; point < points.Count; point++)
        {
            if (loss(points.Sensitivity[point], points.Specificity[point]) is var value && value <= acceptable)
            {
                best.Add(new Cutoff(criterion, points.Thresholds[point], point, value));
            }
        }

        return best;
    }

    // Along the points sensitivity never rises, and specificity never falls.
    private static Cutoff MostSensitive(OperatingPoints points, double least)
    {
        var sensitivity = points.Sensitivity[Array.FindIndex(points.Specificity, specificity => specificity >= least - Tolerance)];
        var point = Array.LastIndexOf(points.Sensitivity, sensitivity);
        return new Cutoff("specificity", points.Thresholds[point], point, sensitivity);
    }
}
