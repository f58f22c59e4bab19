using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Text;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;

namespace NatHist.Methods.Simfit.Rounds;

[GenerateSerializer, Immutable]
internal sealed record SearchRule(int Confirm, int Iterations, bool Adapt)
{
    public static SearchRule Usual { get; } = new(Confirm: 1, Iterations: 50, Adapt: false);
}

internal sealed record RoundRecord(Design Design, LinearEstimator Estimator, double[] Estimates)
{
    public bool IsInside => Design.Surrounds(Estimates);

    /// <summary>From the centre to the estimates.</summary>
    public double[] Step => [.. Estimates.Zip(Design.Centre, (estimate, centre) => estimate - centre)];
}

/// <param name="Confirming">The rounds that confirmed one that fell inside or, if none was asked for, that round itself.</param>
internal sealed record SearchResult(IReadOnlyList<RoundRecord> Rounds, IReadOnlyList<RoundRecord> Confirming, Round Last)
{
    public double[] Estimates => [.. Confirming[0].Estimates.Select((_, j) => Confirming.Average(round => round.Estimates[j]))];
}

/// <summary>Moves the design to its own estimate, round after round, until that is interpolated (Kartsonaki 2014, section 2.3).</summary>
internal sealed class Search(Experiment experiment, SearchRule rule, ICompute compute)
{
    private const int MostSeries = 8;

    private static readonly Series Reach = new("distance from the centre, in spacings", "round");

    private readonly List<RoundRecord> _rounds = [];
    private double[]? _lastStep;

    /// <summary>Sets the random numbers apart from those of other searches under the same seed.</summary>
    public string Name { get; init; } = "";

    /// <summary>The last round's rows are wanted, besides their moments.</summary>
    public bool KeepsRows { get; init; }

    public async Task<SearchResult> Run(double[] observed)
    {
        var design = experiment.First;
        for (var inside = 0; _rounds.Count < rule.Iterations; design = Next(_rounds[^1]))
        {
            var round = await Simulate(design, mayBeLast: inside == rule.Confirm);
            var record = new RoundRecord(design, round.Inversion.Estimator, round.Inversion.Estimator.Estimate(observed));
            Record(record);
            inside = record.IsInside ? inside + 1 : 0;
            if (inside > rule.Confirm)
            {
                return new SearchResult(_rounds, _rounds[^Math.Max(rule.Confirm, 1)..], round);
            }
        }

        throw NotConverged(_rounds[^1]);
    }

    private static double[] Halved(double[] step) => Array.ConvertAll(step, part => part / 2);

    private async Task<Round> Simulate(Design design, bool mayBeLast)
    {
        var number = _rounds.Count + 1;
        compute.BeginStage($"Simulating, round {number}", experiment.SimulationsInRound);
        try
        {
            return await experiment.Simulate(compute, design, $"{Name}round {number}", KeepsRows && mayBeLast);
        }
        catch (UnfittableException error) when (number > 1)
        {
            throw new UnfittableException(
                $"In round {number}, about {PointText.Of(design.Terms, design.Centre)}: {error.Message} " +
                "If the rounds have strayed, give another --start, or --bounds.");
        }
    }

    private void Record(RoundRecord round)
    {
        if (!Array.TrueForAll(round.Step, double.IsFinite))
        {
            throw UnfittableException.TooFar();
        }

        _rounds.Add(round);
        compute.Report(Reach, _rounds.Count, round.Step.Zip(round.Design.Spacing, (step, spacing) => Math.Abs(step) / spacing).Max());
        foreach (var (term, estimate) in round.Design.Terms.Zip(round.Estimates).Take(MostSeries))
        {
            compute.Report(new Series($"estimate of {term}", "round"), _rounds.Count, estimate);
        }
    }

    private Design Next(RoundRecord round)
    {
        var centre = round.Design.Centre;
        var spacing = rule.Adapt ? Adapted(round) : round.Design.Spacing;
        double[] InSpacings(double[] step) => [.. step.Zip(spacing, (part, unit) => part / unit)];

        var step = round.Step;
        if (_lastStep is not null && VectorAlgebra.Dot(InSpacings(step), InSpacings(_lastStep)) < 0)
        {
            step = Halved(step);
        }

        // This ends, since there is room about the old centre.
        while (!Enumerable.Range(0, step.Length).All(j => experiment.HasRoom(j, centre[j] + step[j], spacing[j])))
        {
            step = Halved(step);
        }

        _lastStep = step;
        return round.Design with { Centre = [.. centre.Zip(step, (value, part) => value + part)], Spacing = spacing };
    }

    // Half the standard error, or less where so wide a design would leave the range without taking any step.
    private double[] Adapted(RoundRecord round)
    {
        var spacing = Array.ConvertAll(round.Estimator.Variances, variance => Math.Min(Math.Sqrt(variance) / 2, double.MaxValue));
        for (var j = 0; j < spacing.Length; j++)
        {
            while (!experiment.HasRoom(j, round.Design.Centre[j], spacing[j]))
            {
                spacing[j] /= 2;
            }
        }

        return spacing;
    }

    private UnfittableException NotConverged(RoundRecord last)
    {
        var terms = last.Design.Terms;
        var pinned = terms.Where((_, j) => !experiment.HasRoom(j, last.Estimates[j], last.Design.Spacing[j])).ToList();
        var remedy = pinned.Count > 0
            ? $"The rounds push {Names.List(pinned)} to the edge of the range allowed. " +
                "Use another --start, --fix, a smaller --spacing, or another model."
            : "Start from there with a larger --spacing, --adapt or more --runs, or raise --iterations.";
        return new UnfittableException(
            $"The rounds did not converge within --iterations {rule.Iterations}: " +
            $"the last gave {PointText.Of(terms, last.Estimates)}. {remedy}");
    }
}
