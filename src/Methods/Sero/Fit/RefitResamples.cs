using NatHist.Core;
using NatHist.Core.Compute;
using NatHist.Core.Randomness;
using NatHist.Core.Resampling;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit.Hazard;
using NatHist.Methods.Sero.Fit.Link;

namespace NatHist.Methods.Sero.Fit;

internal enum Resampling
{
    Parametric,
    Subjects,
}

/// <summary>Draws surveys like the one in hand. A cell that draws no subject stays, so that the range of ages is the same.</summary>
/// <param name="Fitted">Each cell's chance of testing positive, or its share of the cases.</param>
[GenerateSerializer, Immutable]
internal sealed record Resampler(Survey Survey, Resampling Scheme, double[] Fitted, StreamKey Key)
{
    public Survey Draw(int index)
    {
        var random = Key.StreamAt(index);
        return Survey with
        {
            Cells = Scheme == Resampling.Subjects ? DrawSubjects(random) : Survey.IsNotified ? DrawCases(random) : DrawPositives(random),
        };
    }

    private SurveyCell[] DrawPositives(RandomStream random) =>
        [.. Survey.Cells.Zip(Fitted, (cell, chance) => cell with { Positive = random.Binomial((int)cell.Tested, chance) })];

    private SurveyCell[] DrawSubjects(RandomStream random)
    {
        var cells = Survey.Cells;
        var negatives = cells.Select(cell => Survey.IsNotified ? 0 : cell.Negative);
        var counts = new CountedSample([.. cells.Select(cell => cell.Positive), .. negatives]).Resample(random);
        double Tested(int index) => Survey.IsNotified ? 0 : counts[index] + counts[cells.Length + index];

        return [.. cells.Select((cell, index) => cell with { Positive = counts[index], Tested = Tested(index) })];
    }

    // A multinomial variate, as a chain of binomial ones.
    private SurveyCell[] DrawCases(RandomStream random)
    {
        var cells = new SurveyCell[Fitted.Length];
        var casesLeft = (int)Survey.Subjects;
        var shareLeft = 1.0;
        for (var index = 0; index < cells.Length; index++)
        {
            var isLast = index == cells.Length - 1 || Fitted[index] >= shareLeft;
            var cases = isLast ? casesLeft : random.Binomial(casesLeft, Fitted[index] / shareLeft);
            cells[index] = Survey.Cells[index] with { Positive = cases };
            casesLeft -= cases;
            shareLeft -= Fitted[index];
        }

        return cells;
    }
}

/// <param name="Values">Null if the fit failed.</param>
[GenerateSerializer, Immutable]
internal sealed record RefittedCurve(CurveValues? Values);

/// <summary>The bootstrap: the whole fit again on each resample, with its searches for a start, a link and powers.</summary>
/// <param name="WarmStart">The estimates of a clear-cut hazard model, which spare each replicate the search for a start.</param>
[GenerateSerializer, Immutable]
internal sealed record RefitResamples(Resampler Resampler, ModelKind Kind, FitSettings Settings, double[]? WarmStart, CurveSummary Summary)
    : IReplicateWork<RefittedCurve>
{
    private const double NanosecondsPerCell = 700;
    private const int FitsInSearchForStart = 30;

    public int BatchSize => BootstrapPlan.BatchSizeFor(NanosecondsPerCell * (Summary.Ages.Length + (Resampler.Fitted.Length * Fits)));

    private double Fits => (Settings.Bands == BandRule.Average ? 20 : 1) *
        (Kind.IsLink() ? Candidate.AllOf(Kind, Settings).Length : Kind.IsHazard() && WarmStart is null ? FitsInSearchForStart : 1);

    public static RefitResamples Of(
        Survey survey, ModelKind kind, FitSettings settings, ModelFit fit, CurveSummary summary, Resampling scheme, StreamKey key)
    {
        var resampler = new Resampler(survey, scheme, Array.ConvertAll(fit.Fitted(), chance => Math.Clamp(chance.Positive, 0, 1)), key);
        if (fit is not HazardFit hazard)
        {
            return new RefitResamples(resampler, kind, settings, WarmStart: null, summary);
        }

        var byWinner = settings with { Hazard = settings.Hazard with { Optimisers = [hazard.Best.Optimiser] } };
        return new RefitResamples(resampler, kind, byWinner, hazard.IsClearCut ? hazard.Estimates : null, summary);
    }

    public RefittedCurve Run(int index, CancellationToken cancellation) =>
        new(Refit(Resampler.Draw(index), cancellation) is { } fit ? Summary.Of(fit) : null);

    /// <summary>Null if the fit fails.</summary>
    public ModelFit? Refit(Survey survey, CancellationToken cancellation)
    {
        try
        {
            return WarmStart is null
                ? ModelFit.Of(survey, Kind, Settings, new InProcessCompute(cancellation)).GetAwaiter().GetResult()
                : new HazardSearch(survey, Kind, Settings).RunFrom(WarmStart).GetAwaiter().GetResult();
        }
        catch (NoAnswerException)
        {
            return null;
        }
    }
}
