using NatHist.Core.Randomness;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Data;
using NatHist.Methods.History.Law;
using NatHist.Methods.History.Models;
using NatHist.Methods.History.Simulation;
using static NatHist.Tests.Methods.History.Law.Designs;

namespace NatHist.Tests.Methods.History.Law;

public sealed class StudyLawTests
{
    private const int ManyWomen = 2_000_000;

    private static readonly StreamKey Key = StreamKey.For(1, "test");

    private static readonly Dictionary<string, StudyDesign> AwkwardDesigns = new()
    {
        ["all enter at the first age"] = Of(ManyWomen, Between(50, 50), Between(10, 10), Programme),
        ["all enter between two nodes"] = Of(ManyWomen, Between(55.3, 55.3), Between(10.3, 10.3), Programme),
        ["all enter early"] = Of(ManyWomen, Between(40, 49), Between(12, 12), Programme),
        ["all enter after the last age"] = Of(ManyWomen, Between(76, 85), Between(0, 30), Programme),
        ["none lives to be invited"] = Of(ManyWomen, Between(30, 40), Between(2, 5), Programme),
        ["one exam"] = Of(ManyWomen, Between(45, 65), Between(5, 15), new Screening(0, 120, 100, 1)),
        ["frequent exams"] = Of(ManyWomen, Between(45, 65), Between(2, 8), new Screening(50.2, 69.1, 0.15, 0.1)),
        ["an odd interval"] = Of(ManyWomen, Between(45, 65), Between(5, 15), new Screening(47.7, 68.9, 2.7, 1)),
        ["whole years"] = Of(
            ManyWomen,
            QuantileFunction.OfSample(Enumerable.Range(45, 30).Select(age => (double)age)),
            QuantileFunction.OfSample([2, 4, 10, 10]),
            new Screening(50, 69.2, 0.4, 0.2)),
    };

    public static TheoryData<string> Models => [.. ModelName.All.Select(model => model.ToString())];

    public static TheoryData<string> DesignNames => [.. AwkwardDesigns.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Law_AgreesWithWomen_AtDrawsFromThePrior(string name)
    {
        foreach (var point in FromPrior(Model(name)).Take(3))
        {
            // Many susceptible women make the comparison sharp.
            point[^3] = 0;
            AssertAgreement(Usual(ManyWomen), Model(name), point);
        }
    }

    [Theory]
    [InlineData("beta+constant", new double[] { 90, 25, 0.5 })]
    [InlineData("beta+constant", new double[] { 62, 0.35, 0.5 })]
    [InlineData("normal+constant", new double[] { 58, 2, 4 })]
    [InlineData("normal+constant", new double[] { 60, 10, 60 })]
    [InlineData("normal+constant", new double[] { 20, 25, 0.01 })]
    [InlineData("beta+bivariate", new double[] { 70, 44, 1, 2, 0.9 })]
    [InlineData("beta+bivariate", new double[] { 60, 3, 0.3, 2, -0.9 })]
    [InlineData("normal+bivariate", new double[] { 60, 8, 1.3, 0.02, 0 })]
    [InlineData("normal+bivariate", new double[] { 60, 10, -30, 2, 0.5 })]
    [InlineData("gamma+bivariate", new double[] { 50, 70, 2, 2, -0.9 })]
    [InlineData("gamma+weibull", new double[] { 60, 0.5, 1, 0.05, 0.3 })]
    [InlineData("gamma+weibull", new double[] { 60, 10, 0.5, 0.02, 25 })]
    [InlineData("lognormal+weibull", new double[] { 20, 40, 3, 0, 0.5 })]
    [InlineData("normal+log-exponential", new double[] { 30, 25, 1, 0 })]
    public void Law_AgreesWithWomen_AtAwkwardPoints(string name, double[] onsetAndSojourn) =>
        AssertAgreement(Usual(ManyWomen), Model(name), [.. onsetAndSojourn, 0, 0.8, 0.05]);

    [Theory]
    [MemberData(nameof(DesignNames))]
    public void Law_AgreesWithWomen_OnAwkwardDesigns(string name) =>
        AssertAgreement(AwkwardDesigns[name], Model("beta+piecewise"), [64, 16, 0.3, 1.5, 0.7, 0, 0.9, 0.1]);

    [Theory]
    [InlineData(55.2, 60.15, 66.9)]
    [InlineData(58.2, 60.1, 60.3)]
    public void Law_AgreesWithWomen_WhereCutsDivideCells(double first, double second, double third) =>
        AssertAgreement(Usual(ManyWomen), Model("normal+piecewise", first, second, third), [60, 6, 4, 0.1, 3, 0.2, 0, 1, 0]);

    // Everyone enters at 50 for 10 years, unscreened, long after onset: an entrant's remaining sojourn is exponential again.
    [Fact]
    public void Law_GivesTheClosedFormOfLeftTruncation()
    {
        const double Rate = 0.1;
        var law = StudyLaw.For(Of(1, Between(50, 50), Between(10, 10), Programme with { Adherence = 0 }), Model("normal+constant"));

        Assert.True(law.Compute([40, 1, Rate, 0, 1, 0]));

        var silentAtEntry = Math.Exp((-Rate * 10) + (Rate * Rate / 2));
        var diagnosedInTime = 1 - Math.Exp(-Rate * 10);
        Assert.Equal(0, law.Groups[0].ByScreen.Chance);
        Assert.Equal(silentAtEntry / (1 + silentAtEntry) * diagnosedInTime, law.Groups[0].BySymptoms.Chance, 1e-5);
        Assert.Equal(50 - (Math.Log(1 - (diagnosedInTime / 2)) / Rate), law.Groups[0].BySymptoms.AgeAt(0.5), 1e-3);
    }

    [Theory]
    [InlineData("gamma+weibull", new double[] { 1, 0.02, 1.5 })]
    [InlineData("beta+bivariate", new double[] { 2, 1, 0.5 })]
    public void Groups_ThatShareWork_HaveTheLawsThatTheyHaveAlone(string name, double[] sojourn)
    {
        var one = Usual(1_000).Groups[0];
        GroupDesign[] groups =
        [
            one with { TermValues = [0, 0] },
            one with { TermValues = [1, 0], EntryAge = Between(42, 77) },
            one with { TermValues = [0, 1], FollowUp = Between(3, 14) },
        ];
        var model = Model(name) with { Terms = ["a", "b"] };
        double[] point = [65, -6, 0, 9, .. sojourn, -1, 0.5, 1, 0.9, 0.1];
        var together = StudyLaw.For(new StudyDesign(groups, Programme), model);
        together.Compute(point);

        foreach (var (group, shared) in groups.Zip(together.Groups))
        {
            var alone = StudyLaw.For(new StudyDesign([group], Programme), model);
            alone.Compute(point);
            Assert.Equal(alone.Groups[0].ByScreen.Chance, shared.ByScreen.Chance, 1e-6);
            Assert.Equal(alone.Groups[0].BySymptoms.AgeAt(0.5), shared.BySymptoms.AgeAt(0.5), 1e-4);
        }
    }

    // An exponential sojourn with no slope is the constant one, but goes through the quadrature that serves any sojourn.
    [Theory]
    [InlineData(0.01)]
    [InlineData(0.7)]
    [InlineData(4)]
    [InlineData(40)]
    public void ConstantRate_HasTheSameLaw_ByRecursionAsByQuadrature(double rate)
    {
        var recursion = Figures(StudyLaw.For(Usual(5_000), Model("beta+constant")), [63, 9, rate, -1, 0.9, 0.1]);
        var quadrature = Figures(StudyLaw.For(Usual(5_000), Model("beta+exponential")), [63, 9, Math.Log(rate), 0, -1, 0.9, 0.1]);

        Assert.All(recursion.Zip(quadrature), pair => Assert.Equal(pair.Second, pair.First, 5e-4 * pair.Second));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void EveryVectorWidth_AndEveryOrderOfPoints_GivesTheSameBits(string name) => AssertSameBits(Usual(5_000), Model(name), 40);

    [Theory]
    [MemberData(nameof(DesignNames))]
    public void EveryVectorWidth_GivesTheSameBits_OnAwkwardDesigns(string name)
    {
        AssertSameBits(AwkwardDesigns[name], Model("beta+piecewise"), 20);
        AssertSameBits(AwkwardDesigns[name], Model("normal+exponential"), 4);
    }

    [Fact]
    public void Simulate_OnceWarm_AllocatesNothing()
    {
        var simulator = new LawSimulator(Usual(50_000), Model("beta+bivariate"));
        var points = FromPrior(Model("beta+bivariate")).Take(10).ToArray();
        var random = Key.StreamAt(0);
        long AllocatedByAll()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            random.Restart(Key, 0);
            foreach (var point in points)
            {
                simulator.Simulate(point, random);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedByAll();
        Assert.Equal(0, AllocatedByAll());
    }

    [Theory]
    [InlineData(new double[] { 60, 0.01, 0.5, -1, 1, 0 })]
    [InlineData(new double[] { 60, 70, 0.5, -1, 1, 0 })]
    [InlineData(new double[] { 50, 6, 0.5, 9, 1, 0 })]
    public void Simulate_WhereTheLawIsInexact_SimulatesWomen(double[] point)
    {
        var (design, model) = (Usual(200), Model("normal+constant"));

        var byWomen = CohortSimulator.For(design, model).Simulate(point, Key.StreamAt(0)).ToArray();

        Assert.Equal(byWomen, new LawSimulator(design, model).Simulate(point, Key.StreamAt(0)).ToArray());
    }

    [Fact]
    public void Simulate_StopsShort_JustWhereANeededSummaryIsUndefined()
    {
        var group = Usual(300).Groups[0];
        var design = new StudyDesign([group with { TermValues = [0] }, group with { TermValues = [1] }], Programme);
        var model = Model("beta+constant") with { Terms = ["x"] };
        GroupSummary needed = new(0, SummaryKind.MedianAgeScreen);
        LawSimulator whole = new(design, model), hasty = new(design, model, [needed]);
        double[] point = [65, -4, 9, 2, -3, 0.5, 1, 0];

        var studies = Enumerable.Range(0, 50).Select(draw => whole.Simulate(point, Key.StreamAt(draw)).ToArray()).ToList();

        Assert.InRange(studies.Count(study => double.IsNaN(needed.In(study))), 5, 45);
        foreach (var (draw, study) in studies.Index())
        {
            Assert.Equal(double.IsNaN(needed.In(study)) ? [] : study, hasty.Simulate(point, Key.StreamAt(draw)).ToArray());
        }
    }

    private static IEnumerable<double[]> FromPrior(DiseaseModel model)
    {
        var parameters = new ModelParameters(model).All;
        var random = StreamKey.For(1, $"{model.Name}").StreamAt(0);
        return Enumerable.Range(0, 1_000)
            .Select(_ => parameters.Select(parameter => parameter.DefaultPrior.Sample(random)).ToArray())
            .Where(point => model.OnsetIn([], point).IsPossible);
    }

    private static double[] Figures(StudyLaw law, double[] point)
    {
        law.Compute(point);
        var group = law.Groups[0];
        return [group.ByScreen.Chance, group.BySymptoms.Chance, group.ByScreen.ShareUpTo(61.3), group.BySymptoms.ShareUpTo(61.3)];
    }

    // Without AVX-512 the runtime emulates the wide lanes. The narrow law sees the points in the opposite order, so nothing
    // may be left over from one point to the next.
    private static void AssertSameBits(StudyDesign design, DiseaseModel model, int count)
    {
        StudyLaw wide = new StudyLaw<WideLanes>(design, model), narrow = new StudyLaw<PortableLanes>(design, model);
        var points = FromPrior(model).Take(count).ToList();
        var forwards = points.ConvertAll(point => Figures(wide, point));
        points.Reverse();
        Assert.Equal(forwards, points.ConvertAll(point => Figures(narrow, point)).AsEnumerable().Reverse());
    }

    // The counts and the whole distributions of the ages in one very large cohort must be what the law expects.
    private static void AssertAgreement(StudyDesign design, DiseaseModel model, double[] point)
    {
        var law = StudyLaw.For(design, model);
        Assert.True(law.Compute(point));
        CohortSimulator.For(design, model).Simulate(point, Key.StreamAt(0), (_, byScreen, bySymptoms) =>
        {
            AssertAgreement(law.Groups[0].ByScreen, byScreen, $"by screening at {string.Join(' ', point)}");
            AssertAgreement(law.Groups[0].BySymptoms, bySymptoms, $"by symptoms at {string.Join(' ', point)}");
        });
    }

    private static void AssertAgreement(DiagnosisAges law, ReadOnlySpan<float> ages, string what)
    {
        // Ages are compared off the round ones, at which many may be tied.
        const double Start = 0.013, Step = 0.1;
        var expected = ManyWomen * law.Chance;
        Assert.True(Math.Abs(ages.Length - expected) <= 1 + (4 * Math.Sqrt(expected)), $"{ages.Length} {what}, against {expected}");

        var counts = new int[2_000];
        foreach (var age in ages)
        {
            counts[(int)Math.Ceiling((age - Start) / Step)]++;
        }

        double below = 0, gap = 0;
        for (var bin = 0; bin < counts.Length && ages.Length > 0; bin++)
        {
            below += counts[bin];
            gap = Math.Max(gap, Math.Abs((below / ages.Length) - law.ShareUpTo(Start + (bin * Step))));
        }

        Assert.True(gap < 0.002 + (2 / Math.Sqrt(ages.Length)), $"The {ages.Length} ages {what} are off by {gap}");
    }
}
