using System.Diagnostics;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.History;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Inference;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulate;
using NatHist.Methods.History.Simulation;

namespace NatHist.Benchmarks.History;

/// <summary>The two engines at draws from the prior of every model, with the sensitivity and the indolent share free.</summary>
internal sealed class LawAgreement : Benchmark
{
    // Gaps are shown beyond this many Monte Carlo errors, as some thousands of summaries are compared.
    private const double Errors = 3;

    public override string Name => "law-agreement";

    public override string Purpose => "the worst gaps between the two engines' means and spreads, under every model";

    public override Task Run(string scratch)
    {
        var truths = new PriorTruths();
        var design = truths.Milan.Design;
        foreach (var name in ModelName.All)
        {
            Compare(truths, $"{name}", design, name, points: 3, replicates: 3_000);
        }

        Compare(truths, "100 times the women", design.ScaledTo(100 * MilanTruth.Women), ModelName.Default, points: 4, replicates: 500);
        Compare(truths, "a hundredth of them", design.ScaledTo(MilanTruth.Women / 100), ModelName.Default, points: 4, replicates: 20_000);
        return Task.CompletedTask;
    }

    private static OutcomeMoments[] Simulate(Engine engine, StudyDesign design, DiseaseModel model, double[] point, int replicates) =>
        new SimulateReplicates(new StudyEngine(design, engine, replicates), model, point, StreamKey.For(1, $"{engine}"))
            .Run(new IndexRange(0, replicates), CancellationToken.None);

    private static double Microseconds(Engine engine, StudyDesign design, JointPrior prior, int draws)
    {
        var simulator = new StudyEngine(design, engine, draws).Start(prior.Model);
        var random = StreamKey.For(1, "speed").StreamAt(0);
        var point = new double[prior.Priors.Length];
        var started = Process.GetCurrentProcess().TotalProcessorTime;
        for (var draw = 0; draw < draws; draw++)
        {
            prior.TrySample(random, point);
            simulator.Simulate(point, random);
        }

        return (Process.GetCurrentProcess().TotalProcessorTime - started).TotalMicroseconds / draws;
    }

    private static void Compare(PriorTruths truths, string label, StudyDesign design, ModelName name, int points, int replicates)
    {
        var study = truths.Milan.Study;
        var model = DiseaseModel.Of(name, [], study.Grouping.Terms);
        var prior = JointPrior.Of(model, study, new PriorOptions { Estimate = Enum.GetValues<OptionalParameter>() });
        var random = StreamKey.For(1, label).StreamAt(0);
        var point = new double[model.ParameterCount];
        double worstGap = 0, worstSpread = 0;
        for (var draw = 0; draw < points; draw++)
        {
            prior.TrySample(random, point);
            var byWomen = Simulate(Engine.Women, design, model, point, replicates);
            var byLaw = Simulate(Engine.Law, design, model, point, 4 * replicates);
            foreach (var summary in GroupSummary.AllOf(design.Groups.Length))
            {
                Moments women = byWomen[summary.Group][summary.Kind], law = byLaw[summary.Group][summary.Kind];

                // The spread of a summary that is seldom defined, or seldom moves, cannot be measured.
                var rarerKind = Math.Min(byWomen[summary.Group].ScreenDetected.Mean, byWomen[summary.Group].Symptomatic.Mean);
                if (women.Count > replicates / 4 && women.StandardDeviation > 0 && rarerKind > 0.1)
                {
                    var error = Math.Sqrt((1.0 / women.Count) + (1.0 / law.Count));
                    worstGap = Math.Max(worstGap, (Math.Abs(law.Mean - women.Mean) / women.StandardDeviation) - (Errors * error));
                    worstSpread = Math.Max(worstSpread, Math.Abs((law.StandardDeviation / women.StandardDeviation) - 1));
                }
            }
        }

        var cost = $"{Microseconds(Engine.Law, design, prior, 4_000):0} µs a draw, " +
            $"against {Microseconds(Engine.Women, design, prior, replicates / 2):0}";
        Show(label, $"means {worstGap:0.000} sd, spreads {100 * worstSpread:0.0}%; {cost}");
    }
}
