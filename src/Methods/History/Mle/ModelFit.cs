using NatHist.Core.Numerics;
using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Core.Results;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Mle;

/// <summary>One model at its maximum, with all that is known of the estimates' uncertainty.</summary>
internal sealed record ModelFit(ParameterSpace Space, Maximum Top, Information Information, double Level)
{
    private const int NormalDraws = 1_000;

    // A share whose logit has run this far, to where the likelihood is flat, lies on its bound.
    private const double BoundLogit = 7;

    /// <summary>The best of the other maxima that were found.</summary>
    public Maximum? Rival { get; init; }

    public bool IsInexact { get; init; }

    /// <summary>By coordinate, for the shares that lie on a bound.</summary>
    public Dictionary<int, Interval> ProfileLimits { get; } = [];

    /// <summary>The bootstrap's fits, whether or not they converged.</summary>
    public Maximum[] Resamples { get; init; } = [];

    public DiseaseModel Model => Space.Model;

    public double Aic => 2 * (Space.Free.Length - Top.Value);

    public double[] Parameters => ParametersAt(Top.Point);

    public bool IsBootstrapped => Resamples.Count(resample => resample.Converged) >= 2;

    public IEnumerable<FreeParameter> Unidentified => Space.Free.Where((_, coordinate) => !HasEstimate(coordinate));

    /// <summary>A bivariate sojourn depends on the onset's parameters as well as on its own.</summary>
    public bool TellsSojourn => Unidentified.All(free => free.Position >= Model.SusceptibleStart
        || (free.Position < Model.SojournStart && !Model.SojournAt(Parameters).NeedsNormalScore));

    public bool IsShareOnBound(int coordinate) =>
        Space.Free[coordinate].IsShare && Information.Held.Contains(coordinate) && Math.Abs(Top.Point[coordinate]) > BoundLogit;

    /// <summary>The data say what this parameter is.</summary>
    public bool HasEstimate(int coordinate) => Information.Determines(coordinate) || IsShareOnBound(coordinate);

    /// <summary>The free parameters, and those that --fix holds away from their usual values.</summary>
    public EstimateRow[] Estimates()
    {
        var replicates = Replicates();
        var coordinates = Space.Free.Index().ToDictionary(free => free.Item.Position, free => free.Index);
        return
        [
            .. from entry in new ModelParameters(Model).All.Index()
               where Space.Fixed[entry.Index] != entry.Item.UsualValue
               select coordinates.TryGetValue(entry.Index, out var coordinate)
                   ? EstimateOf(coordinate, replicates)
                   : EstimateRow.Alone(entry.Item.Name, Space.Fixed[entry.Index]),
        ];
    }

    /// <summary>Parameter vectors that show the uncertainty: the bootstrap's, or else from the normal law of the coordinates.</summary>
    /// <param name="isPossible">Draws that fail this are made again.</param>
    public double[][] Draws(StreamKey key, Func<double[], bool> isPossible)
    {
        if (IsBootstrapped)
        {
            return Replicates();
        }

        var draws = Enumerable.Range(0, 20 * NormalDraws).Select(index => ParametersAt(Information.Draw(Top.Point, key.StreamAt(index))));
        return [.. draws.Where(isPossible).Take(NormalDraws).DefaultIfEmpty(Parameters)];
    }

    private double[][] Replicates() =>
        [.. Resamples.Where(resample => resample.Converged).Select(resample => ParametersAt(resample.Point))];

    private double[] ParametersAt(double[] coordinates)
    {
        var parameters = Space.ParametersAt(coordinates);
        foreach (var (coordinate, free) in Space.Free.Index())
        {
            if (IsShareOnBound(coordinate) && Math.Abs(coordinates[coordinate]) > BoundLogit)
            {
                parameters[free.Position] = Math.Round(parameters[free.Position]);
            }
        }

        return parameters;
    }

    private EstimateRow EstimateOf(int coordinate, double[][] replicates)
    {
        var free = Space.Free[coordinate];
        var row = EstimateRow.Alone(free.Name, HasEstimate(coordinate) ? Parameters[free.Position] : double.NaN);

        // On a bound, neither the information nor the bootstrap gives valid limits (Andrews 2000).
        if (!Information.Determines(coordinate))
        {
            return ProfileLimits.TryGetValue(coordinate, out var limits) ? row.Within(limits) : row;
        }

        if (IsBootstrapped)
        {
            var values = Array.ConvertAll(replicates, replicate => replicate[free.Position]);
            return row.Within(Bootstrap.PercentileInterval(values, Level)) with { StdError = Bootstrap.StandardError(values) };
        }

        var linked = free.LinkedAt(Top.Point);
        var error = Information.StandardError(free.Weights);
        var margin = StandardNormal.CriticalValue(Level) * error;
        var wald = new Interval(free.Link.Invert(linked - margin), free.Link.Invert(linked + margin));
        return row.Within(wald) with { StdError = error * free.Link.Slope(linked) };
    }
}
