using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Methods.Survival;
using NatHist.Methods.Survival.Bands;
using NatHist.Methods.Survival.Curves;
using NatHist.Methods.Survival.Data;
using NatHist.Methods.Survival.Excess;
using NatHist.Methods.Survival.Hazard;

namespace NatHist.Benchmarks.Survival;

internal sealed class SurvivalCurveSpeed : Benchmark
{
    public override string Name => "survival-curve";

    public override string Purpose => "the curve of a million subjects, against survfit";

    public override async Task Run(string scratch)
    {
        var cohort = new SimulatedCohort(1_000_000);
        var inR = await cohort.InR("survfit.R", scratch);
        Show("survfit, at every exit", $"{inR[0]:0.000} s of CPU");
        void Compare(string what, double seconds) => Show(what, $"{seconds:0.000} s of CPU, {inR[0] / seconds:0.0} times as fast");

        var everyExit = await CpuTimed.MedianOf(5, () => AtEveryExit(cohort));
        Compare("nathist, the same numbers", everyExit.Seconds);
        var options = new CurveOptions { Times = [1, 5, 10, 15] };
        var whole = await CpuTimed.MedianOf(5, () => cohort.Analyse(new CurveAnalysis(), options));
        Compare("the whole analysis, with --times", whole.Seconds);
        var unabridged = await CpuTimed.MedianOf(1, () => cohort.Analyse(new CurveAnalysis(), options with { Times = [] }));
        Compare("the whole analysis, with table rows at every exit", unabridged.Seconds);

        var (survival, hazard) = everyExit.Result;
        double[] means =
        [
            survival.Values.Average(), survival.Limits.Average(limits => limits.Lower), survival.Limits.Average(limits => limits.Upper),
            hazard.Average(estimate => estimate.Value), hazard.Average(estimate => estimate.StdError),
        ];
        Show("distinct exits", $"{inR[1]:N0} in R, and {survival.Times.Length:N0}");
        Show("largest difference in a column's mean", $"{means.Zip(inR[2..], (x, y) => Math.Abs(x - y)).Max():0.0e+0}");
    }

    // What survfit gives: survival with its error and limits, and the cumulative hazard with its error.
    private static async Task<Curves> AtEveryExit(SimulatedCohort cohort)
    {
        var options = new CurveOptions();
        var history = await RiskHistory.Count(new InProcessCompute(default), CohortReader.Read(cohort.Table, options).FollowUp);
        var curve = new SurvivalCurve(history, options.Interval);
        return new Curves(curve.Survival.Rows(history.ExitTimes, options.Level), curve.CumulativeHazard.At(history.ExitTimes));
    }

    private sealed record Curves(CurveRows Survival, Estimate[] CumulativeHazard);
}

internal sealed class BandwidthSearchSpeed : Benchmark
{
    public override string Name => "survival-bandwidth";

    public override string Purpose => "the default search for a bandwidth on 10,000 subjects, against the same formula in plain R";

    public override async Task Run(string scratch)
    {
        var cohort = new SimulatedCohort(10_000);
        var first = await CpuTimed.MedianOf(1, () => cohort.Analyse(new HazardAnalysis(), new HazardOptions()));
        var timed = await CpuTimed.MedianOf(5, () => cohort.Analyse(new HazardAnalysis(), new HazardOptions()));
        var inR = await cohort.InR("bandwidth.R", scratch);
        var scores = SimulatedCohort.Column(timed.Result, "bandwidths", "score");
        Show("R", $"{inR[0]:0.0} s of CPU");
        Show("nathist, the whole analysis", $"{timed.Seconds:0.000} s of CPU, {inR[0] / timed.Seconds:N0} times as fast");
        Show("its first run, with compiling", $"{first.Seconds:0.000} s of CPU");
        Show("largest difference of the 50 scores", $"{scores.Zip(inR[1..], (x, y) => Math.Abs(x - y)).Max():0.0e+0}");
    }
}

internal sealed class SurvivalScaling : Benchmark
{
    public override string Name => "survival-scaling";

    public override string Purpose => "the cost of a million subjects over that of 100,000";

    public override async Task Run(string scratch)
    {
        var (small, large) = (new SimulatedCohort(100_000), new SimulatedCohort(1_000_000));
        async Task Compare(Analysis analysis, AnalysisOptions options)
        {
            var many = await CpuTimed.MedianOf(3, () => large.Analyse(analysis, options));
            var few = await CpuTimed.MedianOf(5, () => small.Analyse(analysis, options));
            Show(analysis.Name, $"{few.Seconds:0.000} and {many.Seconds:0.000} s of CPU, {many.Seconds / few.Seconds:0.0} times");
        }

        double[] times = [1, 5, 10, 15];
        var table = new TableFile(SimulatedCohort.LifeTable.Source);
        await Compare(new CurveAnalysis(), new CurveOptions { Times = times });
        await Compare(new HazardAnalysis(), new HazardOptions());
        var excess = new ExcessOptions { LifeTable = table, Age = "age", Year = "year", Bandwidth = 2, Times = times };
        await Compare(new ExcessAnalysis(), excess);
    }
}

internal sealed class BandCoverage : Benchmark
{
    private const int Studies = 2_000;
    private const int Subjects = 500;

    public override string Name => "survival-bands";

    public override string Purpose => $"how often the 95% joint band holds the truth, in {Studies:N0} studies of {Subjects} subjects";

    public override async Task Run(string scratch)
    {
        var compute = new InProcessCompute(default);
        int jointly = 0, pointwise = 0;
        for (var study = 0; study < Studies; study++)
        {
            var options = new BandOptions { Seed = study, Band = [0.5, 10], Draws = 500 };
            var cohort = CohortReader.Read(new SimulatedCohort(Subjects, study).Table, options);
            var history = await RiskHistory.Count(compute, cohort.FollowUp);
            var hazard = new SurvivalCurve(history, SurvivalScale.LogLog).CumulativeHazard;
            var times = history.ExitTimes[history.ExitTimes.Within(options.BandRange()!.Value)];
            var rows = await new JointBands(options, cohort.Streams).Rows(compute, hazard, times);
            int Holds(Interval[] limits) =>
                limits.Zip(times, (range, time) => range.Contains(SimulatedCohort.Hazard * time)).All(holds => holds) ? 1 : 0;

            jointly += Holds(rows.Band!.Limits);
            pointwise += Holds(rows.Limits);
        }

        Show("the band, at every exit from 0.5 to 10", $"{100.0 * jointly / Studies:0.0}%");
        Show("the limits for each time alone, at all of them", $"{100.0 * pointwise / Studies:0.0}%");
    }
}
