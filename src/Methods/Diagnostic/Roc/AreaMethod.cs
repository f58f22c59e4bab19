using NatHist.Core.Numerics;

namespace NatHist.Methods.Diagnostic.Roc;

/// <summary>Which curve an estimate belongs to.</summary>
/// <param name="Variable">The marker's column; null for a fitted risk.</param>
[GenerateSerializer, Immutable]
internal sealed record CurveKey(string? Variable, string? Population, Direction Direction)
{
    /// <summary>What tells the curve from the other of a comparison.</summary>
    public string ShortName => Population ?? Marker;

    public string Marker => Variable ?? "the fitted risk";

    public string Name => Population is null ? Marker : $"{Marker} in {Population}";

    /// <summary>Turns a marker's value into one that is higher in disease, and back. Subtracting from 0 never gives -0.</summary>
    public double Orient(double value) => Direction == Direction.Lower ? 0.0 - value : value;

    public TermEstimate Term(string term, double estimate, Interval range) =>
        new(term, estimate, range) { Variable = Variable, Population = Population };
}

/// <summary>One observed curve, with its area and any smooth curve fitted to it.</summary>
internal sealed record CurveFit(CurveKey Key, EmpiricalRoc Roc, TermEstimate Area, BinormalCurve? Smooth);

/// <summary>How a curve is summarised, alike in the sample and in each resample.</summary>
/// <param name="Variance">Null for repeated measures, where no formula for independent rows holds.</param>
[GenerateSerializer, Immutable]
internal sealed record AreaMethod(AreaVariance? Variance, CurveModel? Model, double Level)
{
    /// <summary>Nanoseconds for one fit to so many values, roughly.</summary>
    public double CostFor(int values) =>
        2_000 + (10.0 * values) + (Model == CurveModel.Ordinal ? 2e5 + (100 * Math.Pow(values, 3)) : 0);

    public string InWords => Variance switch
    {
        AreaVariance.Delong => "Areas are Mann-Whitney estimates, with ties counting half, and with DeLong's variance.",
        AreaVariance.Hanley => "Areas are Mann-Whitney estimates, with ties counting half, and with Hanley and McNeil's variance.",
        _ => "Areas are Mann-Whitney estimates over all the measurements, with ties counting half.",
    } + Model switch
    {
        CurveModel.Binormal => " The binormal curve comes from each group's mean and standard deviation.",
        CurveModel.Ordinal => " The binormal curve was fitted to the ratings by maximum likelihood.",
        _ => "",
    };

    public string[] References => Variance switch
    {
        AreaVariance.Delong => [Sources.Thesis, Sources.DeLong],
        AreaVariance.Hanley => [Sources.Thesis, Sources.Hanley],
        _ => [Sources.Thesis],
    };

    public CurveFit Fit(CurveKey key, EmpiricalRoc roc, bool withErrors)
    {
        var area = key.Term("auc", roc.Area, Interval.Unit);
        if (withErrors && Variance is { } formula)
        {
            area = area.WithError(Math.Sqrt(roc.Variance(formula)), Level);
        }

        var smooth = Model switch
        {
            CurveModel.Binormal => BinormalCurve.Of(roc.HealthyMoments, roc.DiseasedMoments),
            CurveModel.Ordinal => OrdinalFit.Of(roc.Counts, withErrors && Variance is not null),
            _ => null,
        };
        return new CurveFit(key, roc, area, smooth);
    }

    /// <summary>The area, and every term of the smooth curve.</summary>
    public TermEstimate[] Terms(CurveFit fit)
    {
        if (fit.Smooth is not { } smooth)
        {
            return [fit.Area];
        }

        TermEstimate[] separation = Model == CurveModel.Binormal ? [fit.Key.Term("d_prime", smooth.DPrime, Interval.All)] : [];
        return
        [
            fit.Area,
            fit.Key.Term("binormal_intercept", smooth.Intercept, Interval.All).WithError(smooth.InterceptError, Level),
            fit.Key.Term("binormal_slope", smooth.Slope, Interval.Positive).WithError(smooth.SlopeError, Level),
            SmoothArea(fit.Key, smooth),
            .. separation,
        ];
    }

    /// <summary>Its limits are on the logit scale.</summary>
    public TermEstimate SmoothArea(CurveKey key, BinormalCurve smooth)
    {
        var link = new Link(Interval.Unit);
        var logit = link.Apply(smooth.Area);
        var margin = StandardNormal.CriticalValue(Level) * smooth.AreaError / link.Slope(logit);
        var limits = new Interval(link.Invert(logit - margin), link.Invert(logit + margin));
        return key.Term("binormal_auc", smooth.Area, Interval.Unit).Within(limits) with { StdError = smooth.AreaError };
    }
}
