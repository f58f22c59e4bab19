using NatHist.Core.Numerics;
using NatHist.Methods.Effects.Averaging;
using NatHist.Methods.Effects.Data;

namespace NatHist.Methods.Effects.Paths;

/// <summary>The names in a path model.</summary>
/// <param name="Terms">Those of w without the intercept, beginning with the exposures' own.</param>
/// <param name="ExposureCount">How many terms are those of exposures.</param>
internal sealed record PathNames(string Outcome, string[] Terms, int ExposureCount, string[] Mediators)
{
    public Baselines Baselines { get; init; } = new([]);
}

/// <summary>The effects of one exposure term, with their errors.</summary>
internal sealed record ExposureEffects(Effect Direct, Effect[] Via, Effect Indirect, Effect Total, Effect Proportion);

/// <summary>A marginal predictor's tangent, with its errors.</summary>
internal sealed record MarginalEffects(string Method, Effect Intercept, Effect[] Slopes);

/// <summary>Everything that the bootstrap gives errors for. It travels as one list of numbers, whose order is known here alone.</summary>
internal sealed record PathEstimates(ExposureEffects[] Exposures, MarginalEffects[] Marginals)
{
    public const string Fitted = "fitted";

    /// <param name="fitted">The marginal model's own line, if there is one.</param>
    /// <param name="undetermined">Marginal coefficients that mean nothing in this resample: 0 for the intercept, and terms from 1.</param>
    public static double[] Values(PathModel model, double[] reference, int exposureCount, LinearFit? fitted, params int[] undetermined)
    {
        var parts = model.Decompose(reference);
        var totals = Array.ConvertAll(parts, part => part.Total);
        var values = new List<double>();
        foreach (var part in parts.Take(exposureCount))
        {
            values.AddRange([part.Direct, .. part.Via, part.Indirect, part.Total, part.ProportionMediated]);
        }

        foreach (var line in model.Methods().Select(method => model.Tangent(method, reference, totals)).Append(fitted).OfType<LinearFit>())
        {
            double[] coefficients = [line.Intercept, .. line.Slopes];
            Array.ForEach(undetermined, index => coefficients[index] = double.NaN);
            values.AddRange(coefficients);
        }

        return [.. values];
    }

    /// <param name="effects">In the order of <see cref="Values"/>.</param>
    public static PathEstimates Of(PathModel model, PathNames names, Effect[] effects)
    {
        var each = model.Routes.Length + 4;
        var split = each * names.ExposureCount;
        var exposures = effects[..split].Chunk(each)
            .Select(part => new ExposureEffects(part[0], part[1..^3], part[^3], part[^2], part[^1]));
        var methods = model.Methods().Select(method => method.Name()).Append(Fitted);
        var marginals = effects[split..].Chunk(names.Terms.Length + 1)
            .Zip(methods, (line, method) => new MarginalEffects(method, line[0], line[1..]));
        return new PathEstimates([.. exposures], [.. marginals]);
    }
}
