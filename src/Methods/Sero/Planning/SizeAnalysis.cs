using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Core.Options;

namespace NatHist.Methods.Sero.Planning;

internal sealed record SizeOptions : AssayOptions
{
    [Option("Width of the whole interval, which is twice the margin of error.", "A", Required = true, Above = 0, Below = 1)]
    public double? Width { get; init; }

    [Option("Prevalences. These are the expected ones or, with DATA, their column.", "LIST", NamesColumns = true)]
    public string[] P { get; init; } = ["0.5"];

    [Option(IntervalMethods.MethodHelp, "LIST")]
    public string[] Method { get; init; } = ["wilson"];

    [Option(IntervalMethods.PriorHelp, "A,B", Above = 0)]
    public double[] Prior { get; init; } = [];

    [Option("Which width must meet the goal: that at the expected count, the mean, or most of those that may come.", "NAME")]
    public SizeCriterion Criterion { get; init; } = SizeCriterion.Nominal;

    [Option("Chance of meeting the goal, for --criterion assurance. It is 0.8 unless given.", "P", Above = 0, Below = 1)]
    public double? Assurance { get; init; }

    [Option("Variance under the design, over that of a simple random sample.", "X", Above = 0)]
    public double DesignEffect { get; init; } = 1;

    [Option("Number of people to sample from. With DATA, their column.", "N", NamesColumns = true)]
    public string? Population { get; init; }

    [Option("Column of the names of the strata.", "COLUMN", NamesColumns = true)]
    public string? Stratum { get; init; }

    [Option("Column of the cost of one serum.", "COLUMN", NamesColumns = true)]
    public string? Cost { get; init; }

    [Option("Meet the goal in each stratum, or overall with the sera shared in this way.", "NAME")]
    public Allocation Allocation { get; init; } = Allocation.Each;
}

internal sealed class SizeAnalysis : Analysis<SizeOptions>
{
    private const double UsualAssurance = 0.8;

    public override string Name => "sero size";

    public override string Purpose => "Find how many sera a survey needs, and from which strata.";

    public override DataNeed DataNeed => DataNeed.Optional;

    public override string DataHelp => "One row for each stratum, with the columns that --stratum, --p, --population and --cost name.";

    public override string Example => "--p 0.1,0.5 --width 0.1 --method all";

    public override IReadOnlyList<string> Columns => ["stratum"];

    public override IReadOnlyList<string> Outputs => ["sizes", "design", "curve"];

    protected override PreparedAnalysis Prepare(SizeOptions options, AnalysisInput input)
    {
        if (options.Assurance is not null && options.Criterion != SizeCriterion.Assurance)
        {
            throw new InputException("--assurance is only for --criterion assurance. Add that criterion, or leave it out.");
        }

        var intervals = IntervalMethods.Read(options.Method, options.Prior, options.Level);
        var goal = new SizeGoal(
            options.Width!.Value, options.Criterion, options.Assurance ?? UsualAssurance, options.ReadAssay(), options.DesignEffect);
        var strata = input.DataIfAny is { } rows ? Stratum.FromRows(rows, options) : Stratum.FromOptions(options);
        if (strata.Max(stratum => goal.RoughSize(stratum.Prevalence, options.Level)) * Math.Max(1, goal.DesignEffect) > SizeGoal.MostSera)
        {
            throw new InputException($"--width {options.Width} would need over {SizeGoal.MostSera:N0} sera. Allow a wider interval.");
        }

        var design = input.DataIfAny is null ? null : new StratifiedDesign(strata, goal, options.Level);
        var work = new SizeWork(intervals, strata, goal, options.Allocation == Allocation.Each ? null : Allocate(design!, options));
        return new PreparedAnalysis(async compute =>
        {
            compute.BeginStage("Sizes", work.Count);
            return new SizeFindings(work, await compute.Replicate(work.Count, work), design, options.Allocation).ToResult();
        });
    }

    private static int[] Allocate(StratifiedDesign design, SizeOptions options)
    {
        var allocation = $"--allocation {OptionText.Format(options.Allocation)}";
        if (options.Population is null)
        {
            throw new InputException($"{allocation} weights the strata by their sizes. Name that column with --population.");
        }

        return options.Criterion == SizeCriterion.Nominal
            ? design.Allocate(options.Allocation)
            : throw new InputException($"{allocation} aims at the nominal Wald width. Leave out --criterion, or use --allocation each.");
    }
}
