using System.Globalization;
using NatHist.Benchmarks.Harness;
using NatHist.Client.Reading;
using NatHist.Core.Analyses;
using NatHist.Core.Compute;
using NatHist.Core.Options;
using NatHist.Core.Randomness;
using NatHist.Core.Results;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit;

namespace NatHist.Benchmarks.Sero;

/// <summary>Fits to the rubella sera of the example, in memory, against R on the same counts.</summary>
internal abstract class RubellaBenchmark : Benchmark
{
    protected static ICompute Compute { get; } = new InProcessCompute(CancellationToken.None);

    protected static async Task<FitStudy> Study(FitOptions options)
    {
        var rows = TableReader.Read("examples/sera/sera.csv", columnsInUse: null).Table.Where(new NamedText("infection", "rubella"));
        var sera = new SurveyInput(SerumCounts.OfSera(rows, options), AgeColumn.Read(rows, options), covariates: []);
        var settings = new FitChoices(options).Settings(covariateTerms: []);
        return new FitStudy(await sera.Tabulate(Compute), sera.Groups, settings, options, StreamKey.For(1, "sero"));
    }

    /// <summary>The mean CPU seconds of a run, once the code has been compiled in full.</summary>
    protected static async Task<double> CpuSeconds(Func<Task> run)
    {
        async Task<double> MeanOver(TimeSpan least)
        {
            var before = Environment.CpuUsage.TotalTime;
            var runs = 0;
            for (; Environment.CpuUsage.TotalTime - before < least; runs++)
            {
                await run();
            }

            return (Environment.CpuUsage.TotalTime - before).TotalSeconds / runs;
        }

        await MeanOver(TimeSpan.FromSeconds(2));
        return await MeanOver(TimeSpan.FromSeconds(1));
    }

    /// <summary>Runs a task of peers.R on a file of ages, numbers tested and each survey's positives. It prints lines of numbers.</summary>
    protected static async Task<double[][]> InR(string scratch, string task, IReadOnlyList<Survey> surveys, params double[] start)
    {
        string Line(Survey survey, Func<SurveyCell, double> value) => string.Join(' ', survey.Cells.Select(value).Select(NumberText.Exact));

        var path = Path.Combine(scratch, "surveys.txt");
        var positives = surveys.Select(survey => Line(survey, cell => cell.Positive));
        await File.WriteAllLinesAsync(path, [Line(surveys[0], cell => cell.Age), Line(surveys[0], cell => cell.Tested), .. positives]);
        var printed = await Measured.Run("Rscript", ["benchmarks/Sero/peers.R", task, path, .. start.Select(NumberText.Exact)]);
        return [.. printed.Output.Trim().Split('\n').Select(line => Array.ConvertAll(line.Trim().Split(' '), NumberText.Parse))];
    }
}

internal sealed class PowerSearchSpeed : RubellaBenchmark
{
    public override string Name => "sero-powers";

    public override string Purpose => "the 1,326 fractional polynomials of degree 2 over -2:3:0.1, against a loop over glm.fit in R";

    public override async Task Run(string scratch)
    {
        double[] powers = [.. Enumerable.Range(-20, 51).Select(tenths => tenths / 10.0)];
        var study = await Study(new FitOptions { Model = [ModelKind.Fp2], Powers = powers });
        Task<ModelFit> Search() => ModelFit.Of(study.Survey, ModelKind.Fp2, study.Settings, Compute);

        var seconds = await CpuSeconds(Search);
        var fit = (LinkFit)await Search();
        var measures = new FitMeasures(study.Survey, fit.Fitted(), fit.Parameters, weightedSquares: false);
        var inR = await InR(scratch, "powers", [study.Survey]);
        var gaps = fit.Candidates.Zip(inR[1], (candidate, deviance) => Math.Abs(measures.DevianceAt(candidate.LogLikelihood) - deviance));

        Show("R", $"{1000 * inR[0][0]:0} ms of CPU");
        Show("nathist", $"{1000 * seconds:0.0} ms of CPU");
        Show("nathist against R (at least 10)", $"{inR[0][0] / seconds:0.0} times as fast");
        Show("largest difference in deviance", $"{gaps.Max():0.0e+0} over {inR[1].Length:N0} candidates");
    }
}

internal sealed class FarringtonBootstrapSpeed : RubellaBenchmark
{
    private const int Replicates = 1_000;

    public override string Name => "sero-bootstrap";

    public override string Purpose => $"{Replicates:N0} bootstrap fits of Farrington's model, against optim in R on the same resamples";

    public override async Task Run(string scratch)
    {
        var study = await Study(new FitOptions { Model = [ModelKind.Farrington] });
        var fit = await ModelFit.Of(study.Survey, ModelKind.Farrington, study.Settings, Compute);
        var work = RefitResamples.Of(
            study.Survey, ModelKind.Farrington, study.Settings, fit, study.Summary, Resampling.Parametric, study.Key);
        Survey[] surveys = [.. Enumerable.Range(0, Replicates).Select(work.Resampler.Draw)];
        ModelFit[] Refit() => Array.ConvertAll(surveys, survey => work.Refit(survey, CancellationToken.None)!);

        var seconds = await CpuSeconds(() => Task.FromResult(Refit()));
        var whole = await CpuSeconds(() => Compute.Replicate(Replicates, work));
        var inR = await InR(scratch, "farrington", surveys, fit.Estimates);
        var ours = Refit()
            .Zip(surveys, (refit, survey) => new FitMeasures(survey, refit.Fitted(), 3, weightedSquares: false).LogLikelihood);
        double[] leads = [.. ours.Zip(inR[1], (own, peer) => own - peer)];

        Show("R, L-BFGS-B", $"{1000 * inR[0][0]:0} ms of CPU");
        Show("R, given the gradient too", $"{1000 * inR[0][1]:0} ms of CPU");
        Show("nathist, the fits", $"{1000 * seconds:0.0} ms of CPU");
        Show("nathist, with resampling, curves and derived values", $"{1000 * whole:0.0} ms of CPU");
        Show("the fits against R (at least 20)", $"{inR[0][0] / seconds:0.0} times as fast ({inR[0][1] / seconds:0.0} with the gradient)");
        Show("our log-likelihood less R's", $"{leads.Min():0.0e+0} to {leads.Max():0.0e+0}");
    }
}

internal sealed class LineListSpeed : Benchmark
{
    private const int Sera = 10_000_000;

    public override string Name => "sero-line-list";

    public override string Purpose => "the default models on a line list of 10 million sera, against reading the file";

    public override async Task Run(string scratch)
    {
        // A small file first, so that compiling is not counted on either side.
        await Fit(Read(Write(Path.Combine(scratch, "few.csv"), Sera / 100)));
        var path = Write(Path.Combine(scratch, "sera.csv"), Sera);
        var before = Environment.CpuUsage.TotalTime;
        var rows = Read(path);
        var read = Environment.CpuUsage.TotalTime;
        var result = await Fit(rows);
        var (reading, fitting) = ((read - before).TotalSeconds, (Environment.CpuUsage.TotalTime - read).TotalSeconds);

        Show("reading", $"{reading:0.00} s of CPU for {new FileInfo(path).Length / 1048576.0:N0} MB");
        Show("checking, counting and fitting six models", $"{fitting:0.00} s of CPU");
        Show("both against reading alone", $"{1 + (fitting / reading):0.00}");
        Show("the true force of infection is 0.05", result.Answer);
    }

    private static Table Read(string path) => TableReader.Read(path, ["age", "status"]).Table;

    private static Task<AnalysisResult> Fit(Table rows) => new FitAnalysis()
        .Prepare(new FitOptions { Status = "status" }, new AnalysisInput(rows, [], [], []))
        .Run(new InProcessCompute(CancellationToken.None));

    private static string Write(string path, int sera)
    {
        string[] ages = [.. Enumerable.Range(1, 800).Select(tenths => (tenths / 10m).ToString(CultureInfo.InvariantCulture))];
        var random = StreamKey.For(1, "line list").StreamAt(0);
        using var writer = new StreamWriter(path) { NewLine = "\n" };
        writer.WriteLine("id,age,status");
        for (var id = 1; id <= sera; id++)
        {
            var age = random.Below(ages.Length);
            writer.WriteLine($"{id},{ages[age]},{(random.Chance(Math.Exp(-0.005 * (age + 1))) ? 0 : 1)}");
        }

        return path;
    }
}
