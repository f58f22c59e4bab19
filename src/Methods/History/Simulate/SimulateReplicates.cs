using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Core.Tables;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;

namespace NatHist.Methods.History.Simulate;

/// <summary>Simulates cohorts at one point, and returns the moments of each group's outcome.</summary>
[GenerateSerializer, Immutable]
internal sealed record SimulateReplicates(StudyEngine Engine, DiseaseModel Model, double[] Parameters, StreamKey Key)
    : IDrawWork<OutcomeMoments[]>
{
    public int BatchSize => Engine.CohortsPerBatch;

    public OutcomeMoments[] Run(IndexRange draws, CancellationToken cancellation)
    {
        var simulator = Engine.Start(Model);
        var random = Key.StreamAt(draws.Start);
        var moments = new OutcomeMoments[Engine.Design.Groups.Length];
        for (var draw = draws.Start; draw < draws.End; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            random.Restart(Key, draw);
            var outcomes = simulator.Simulate(Parameters, random);
            if (outcomes.Length < moments.Length)
            {
                throw ReferenceSimulator.NobodyCanEnter(Engine.Design.Groups[outcomes.Length]);
            }

            for (var group = 0; group < moments.Length; group++)
            {
                moments[group] = moments[group].Add(outcomes[group]);
            }
        }

        return moments;
    }
}

/// <summary>The moments of a group's counts and summaries over cohorts. A summary counts only where it is defined.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct OutcomeMoments(
    Moments ScreenDetected,
    Moments Symptomatic,
    Moments DiagnosedShare,
    Moments SymptomaticShare,
    Moments MedianAgeScreen,
    Moments MedianAgeSymptoms)
{
    public Moments this[SummaryKind kind] => kind switch
    {
        SummaryKind.DiagnosedShare => DiagnosedShare,
        SummaryKind.SymptomaticShare => SymptomaticShare,
        SummaryKind.MedianAgeScreen => MedianAgeScreen,
        _ => MedianAgeSymptoms,
    };

    public OutcomeMoments Add(GroupOutcome outcome) => Merge(new OutcomeMoments(
        One(outcome.ScreenDetected),
        One(outcome.Symptomatic),
        One(outcome[SummaryKind.DiagnosedShare]),
        One(outcome[SummaryKind.SymptomaticShare]),
        One(outcome.MedianAgeScreen),
        One(outcome.MedianAgeSymptoms)));

    public OutcomeMoments Merge(OutcomeMoments other) => new(
        ScreenDetected.Merge(other.ScreenDetected),
        Symptomatic.Merge(other.Symptomatic),
        DiagnosedShare.Merge(other.DiagnosedShare),
        SymptomaticShare.Merge(other.SymptomaticShare),
        MedianAgeScreen.Merge(other.MedianAgeScreen),
        MedianAgeSymptoms.Merge(other.MedianAgeSymptoms));

    public SummaryRow ToRow(CovariateGroup group, int size, Func<Moments, double> statistic) => new(
        group.Values,
        size,
        statistic(ScreenDetected),
        statistic(Symptomatic),
        statistic(DiagnosedShare),
        statistic(SymptomaticShare),
        statistic(MedianAgeScreen),
        statistic(MedianAgeSymptoms));

    private static Moments One(double value) => double.IsNaN(value) ? default : new Moments(1, value, 0);
}
