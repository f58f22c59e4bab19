using NatHist.Core;
using NatHist.Core.Options;
using NatHist.Core.Results;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Law;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Simulation;

internal enum Engine
{
    Women,
    Law,
}

/// <summary>A design, and the way in which its studies are simulated.</summary>
/// <param name="CohortsPerBatch">Simulated studies in one unit of work, which then takes some tens of milliseconds.</param>
[GenerateSerializer, Immutable]
internal sealed record StudyEngine(StudyDesign Design, Engine Engine, int CohortsPerBatch)
{
    public const string Help =
        "Simulate the women, or draw the summaries from their law, at a cost that does not grow with the cohort. " +
        "If not given, the faster one that applies.";

    /// <summary>Whether the law was asked for, but would be inexact at most draws.</summary>
    [Id(0)]
    public bool LawGaveWay { get; init; }

    public string[] Warnings => LawGaveWay ? ["Women were simulated after all, since the law is inexact for so small an onset_sd."] : [];

    /// <summary>A sentence for the methods section.</summary>
    public string Description => Engine == Engine.Law
        ? "Each study's counts and median ages were drawn from their law under the design, computed on a lattice of ages."
        : "Each study was simulated woman by woman.";

    /// <summary>The engine that was asked for, or else the faster. Costs are reckoned from the job alone, so the choice repeats.</summary>
    /// <param name="models">All that will be simulated.</param>
    /// <param name="onsetSd">A typical value, since a narrow onset needs a finer lattice.</param>
    public static StudyEngine Choose(Engine? requested, StudyDesign design, IEnumerable<DiseaseModel> models, double onsetSd)
    {
        var sums = DesignSums.Of(design);
        if (requested == Engine.Law)
        {
            RequireLattice(design, "Use --engine women");
        }

        // Both in the time of one woman, which is under a nanosecond.
        var byWomen = design.Women + (3_000L * design.Groups.Length);
        var perGroup = models.Average(model => sums.Lattices[sums.LevelFor(onsetSd, model.Cuts)].Pairs * CostOfPair(model));
        var byLaw = design.Groups.Length * (1_000 + perGroup);
        var isLawFaster = sums.FitsInMemory && sums.Resolves(onsetSd) && byLaw < byWomen;
        var givesWay = requested == Engine.Law && !sums.Resolves(onsetSd);
        var engine = givesWay ? Engine.Women : requested ?? (isLawFaster ? Engine.Law : Engine.Women);
        var cost = engine == Engine.Law ? byLaw : byWomen;
        return new StudyEngine(design, engine, (int)Math.Clamp(160_000_000 / cost, 1, 10_000)) { LawGaveWay = givesWay };
    }

    /// <summary>The same for one point, at which the law is computed only once. Where it is inexact, women are simulated.</summary>
    public static StudyEngine ChooseAt(Engine? requested, StudyDesign design, DiseaseModel model, double[] point)
    {
        var sd = point[model.SdIndex];
        var engine = requested == Engine.Women || !DesignSums.Of(design).FitsInMemory ? requested ?? Engine.Women
            : StudyLaw.For(design, model).Compute(point) ? Engine.Law
            : Engine.Women;
        var chosen = Choose(engine, design, [model], sd);
        return engine == Engine.Law ? chosen with { CohortsPerBatch = 80_000 / design.Groups.Length } : chosen;
    }

    public static void RequireLattice(StudyDesign design, string remedy)
    {
        if (!DesignSums.Of(design).FitsInMemory)
        {
            throw new InputException(
                $"With invitations every {design.Screening.Interval} years, over so many years of age and follow-up, the law of the " +
                $"summaries is too large to compute. {remedy}, or lengthen the interval in --design.");
        }
    }

    /// <summary>A simulator for one thread.</summary>
    /// <param name="needed">It may stop short where one of these summaries is undefined.</param>
    public CohortSimulator Start(DiseaseModel model, GroupSummary[]? needed = null) =>
        Engine == Engine.Law ? new LawSimulator(Design, model, needed) : CohortSimulator.For(Design, model);

    /// <summary>The result, with the engine named in its method and in a last column of its table "fit".</summary>
    public AnalysisResult RecordIn(AnalysisResult result)
    {
        Cell name = OptionText.Format(Engine);
        ResultTable Extended(ResultTable table) => table.Name == "fit" ? table.WithColumn("engine", table.Rows.Select(_ => name)) : table;
        return result with { Method = $"{result.Method} {Description}", Tables = Array.ConvertAll(result.Tables, Extended) };
    }

    private static double CostOfPair(DiseaseModel model) => model.Name.Sojourn switch
    {
        SojournFamily.Constant or SojournFamily.Piecewise => 0.7,
        SojournFamily.Exponential or SojournFamily.Weibull => 1.8,
        SojournFamily.LogExponential => 3.3,
        SojournFamily.Bivariate => 4.3,
        _ => 5.5,
    };
}
