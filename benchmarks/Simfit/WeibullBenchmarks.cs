using NatHist.Benchmarks.Harness;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Options;
using NatHist.Core.Text;
using NatHist.Methods.Abc.Simulators;
using NatHist.Methods.Simfit.Designs;
using NatHist.Methods.Simfit.Estimation;
using NatHist.Methods.Simfit.Rounds;
using NatHist.Methods.Simfit.Study;

namespace NatHist.Benchmarks.Simfit;

/// <summary>Both sides simulate, summarise and solve for the same observed summaries, on one thread.</summary>
internal sealed class WeibullRound : Benchmark
{
    private const int Repeats = 20;

    // Those of the Weibull law with scale 1 and shape 1.5: Γ(5/3), Γ(4/3) and Γ(2).
    private static readonly double[] Observed = [0.9027453, 0.8929795, 1];

    public override string Name => "simfit-round";

    public override string Purpose => "one Weibull round of 40,000 samples of 100, against replicate in R";

    public override async Task Run(string scratch)
    {
        var options = new SimfitRunOptions { Design = new() { Spacing = ["0.05"] }, Simulation = new() { Simulator = BuiltIn.Weibull } };
        var design = Design.Of([new("rho", 1), new("gamma", 1.5)], options.Design);
        var experiment = Experiment.Of(ChosenSimulator.Of(SizedModel.Of(options.Simulation, null)!), design, "--start", [0, 1, 2], options);
        var compute = new InProcessCompute(CancellationToken.None);
        var rounds = new List<LinearEstimator>();
        var before = Environment.CpuUsage.TotalTime;
        while (rounds.Count < Repeats)
        {
            rounds.Add((await experiment.Simulate(compute, design, $"round {rounds.Count}", keepsRows: true)).Inversion.Estimator);
        }

        var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds / Repeats;
        double[] arguments = [.. design.Centre, design.Spacing[0], options.Runs, .. Observed];
        var printed = await Measured.Run("Rscript", ["benchmarks/Simfit/weibull.R", .. arguments.Select(NumberText.Exact)]);
        var inR = Array.ConvertAll(printed.Output.Split(' '), NumberText.Parse);

        var answers = rounds.ConvertAll(round => (double[])[.. round.Estimate(Observed), .. round.Variances.Select(Math.Sqrt)]);
        Moments[] overRounds = [.. answers[0].Select((_, i) => Moments.Of([.. answers.Select(answer => answer[i])]))];
        Show("R", $"{1000 * inR[0]:0} ms of CPU, {Describe(inR[1..])}");
        Show("nathist, mean of the rounds", $"{1000 * seconds:0} ms of CPU, {Describe([.. overRounds.Select(answer => answer.Mean)])}");
        Show("standard deviation between rounds", Describe([.. overRounds.Select(answer => answer.StandardDeviation)]));
        Show("nathist against R", $"{inR[0] / seconds:0.0} times as fast");
    }

    private static string Describe(double[] answer) =>
        $"rho {answer[0]:0.0000} ({answer[2]:0.0000}), gamma {answer[1]:0.0000} ({answer[3]:0.0000})";
}

/// <summary>The truths and starts of Kartsonaki (2014, Table 2.4.1) at its least spacing.</summary>
internal sealed class WeibullCoverage : Benchmark
{
    private const int Datasets = 20_000;

    public override string Name => "simfit-coverage";

    public override string Purpose => $"coverage of 95% intervals over {Datasets:N0} Weibull samples of 100, by each estimator";

    public override async Task Run(string scratch)
    {
        foreach (var estimator in Enum.GetValues<EstimatorKind>())
        {
            await Study(estimator, shape: 1, start: 1);
            await Study(estimator, shape: 1.5, start: 1.5);
            await Study(estimator, shape: 1.5, start: 1.3);
            await Study(estimator, shape: 3, start: 3);
        }
    }

    private static async Task Study(EstimatorKind estimator, double shape, double start)
    {
        var options = new SimfitStudyOptions
        {
            Truth = [new("rho", 1), new("gamma", shape)],
            Start = [new("rho", 1), new("gamma", start)],
            Design = new() { Spacing = ["0.05"] },
            Simulation = new() { Simulator = BuiltIn.Weibull },
            Estimator = estimator,
            Datasets = Datasets,
        };
        Analysis study = new StudyAnalysis();
        var result = await study.Prepare(options, new AnalysisInput(null, [], [], [])).Run(new InProcessCompute(CancellationToken.None));
        var table = result.Tables[0];
        double At(int row, string column) => (double)table.Rows[row][Array.IndexOf(table.Columns, column)].Value!;

        Show(
            $"{OptionText.Format(estimator)}, gamma {shape} from {start}",
            $"rho {At(0, "mean"):0.000}, {100 * At(0, "coverage"):0.0}%; gamma {At(1, "mean"):0.000}, {100 * At(1, "coverage"):0.0}%");
    }
}
