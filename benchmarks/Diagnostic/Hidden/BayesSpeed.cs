using System.Runtime.InteropServices;
using NatHist.Benchmarks.Harness;
using NatHist.Core.Mcmc;
using NatHist.Core.Options;
using NatHist.Core.Tables;
using NatHist.Core.Text;
using NatHist.Methods.Diagnostic.Bayes;

namespace NatHist.Benchmarks.Diagnostic.Hidden;

/// <summary>The counts and priors of Joseph, Gyorkos and Coupal (1995). One formula gives the effective sizes of both programs.</summary>
internal sealed class BayesSpeed : Benchmark
{
    private const int Chains = 4;
    private const int Draws = 25_000;

    private const string Priors =
        "sensitivity.stool=4.44:13.31,specificity.stool=71.25:3.75,sensitivity.serology=21.96:5.49,specificity.serology=4.1:1.76";

    private static readonly string[] Terms = ["prevalence", "sensitivity", "specificity"];

    public override string Name => "bayes";

    public override string Purpose => "effective draws of two tests with priors and no gold standard, against JAGS";

    public override async Task Run(string scratch)
    {
        static string InWords(IEnumerable<double> means) => string.Join(", ", means.Select(mean => $"{mean:0.000}"));

        var table = Table.Of(
            "memory",
            new NumberColumn("stool", [1, 1, 0, 0]),
            new NumberColumn("serology", [1, 0, 1, 0]),
            new NumberColumn("n", [38, 2, 87, 35]));
        var priors = Array.ConvertAll(Priors.Split(','), NamedText.Parse);
        var options = new BayesOptions { Tests = ["stool", "serology"], Count = "n", Prior = priors, Chains = Chains, Draws = Draws };
        var own = await InMemory.Time(new BayesAnalysis(), options, table);
        var ownSize = own.Column("estimates", "effective_size", Terms).Min();
        Show("nathist, in memory", $"{own}, least effective size {ownSize:N0}");
        Show("its means: prevalence, then each test's Se and Sp", InWords(own.Column("estimates", "estimate", Terms)));

        var binary = Path.Combine(scratch, "draws.bin");
        var peer = await Measured.Run(
            "Rscript", "benchmarks/Diagnostic/Hidden/jags.R", binary, $"{Chains}", $"{options.Warmup}", $"{Draws}");
        var seconds = NumberText.Parse(peer.Output);
        var draws = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(binary)).ToArray();
        ChainSummary[] terms = [.. draws.Chunk(Draws).Chunk(Chains).Select(chains => ChainSummary.Of(chains, options.Level))];
        var size = terms.Min(term => term.EffectiveSize);
        Show("JAGS, in memory", $"{seconds:0.000} s of CPU, least effective size {size:N0}");
        Show("its means", InWords(terms.Select(term => term.Mean)));
        Show("effective draws a second, nathist and JAGS",
            $"{ownSize / own.Seconds:N0} and {size / seconds:N0}: {ownSize / own.Seconds / (size / seconds):0.0} times");

        var csv = Path.Combine(scratch, "counts.csv");
        File.WriteAllText(csv, "stool,serology,n\n1,1,38\n1,0,2\n0,1,87\n0,0,35\n");
        var whole = await Measured.NatHist(
            "diagnostic", "bayes", csv, "--tests", "stool,serology", "--count", "n", "--prior", Priors, "--draws", $"{Draws}");
        Show("whole process: R, nathist", $"{peer.CpuSeconds:0.00} and {whole.CpuSeconds:0.00} s of CPU");
    }
}
