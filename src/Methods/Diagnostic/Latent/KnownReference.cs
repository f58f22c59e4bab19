using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Latent;

/// <summary>The latent class fit of one test against a reference of known accuracy, on the calling thread.</summary>
internal sealed record KnownReference(FittedTerm Prevalence, FittedTerm Sensitivity, FittedTerm Specificity)
{
    // The likelihood is concave in p, p·Se and (1 − p)·Sp, so every maximum is the highest. A few starts guard against a slow one.
    private static readonly SearchPlan Plan = new(Starts: 3, Iterations: 20_000, Seed: 1);

    /// <param name="counts">Of T+R+, T+R−, T−R+ and T−R−, where T is the test and R the reference.</param>
    /// <param name="sensitivity">That of the reference, as is the specificity.</param>
    public static KnownReference Fit(double[] counts, double sensitivity, double specificity)
    {
        var test = new DiscreteTest(["test"], [0], ["0", "1"], Numbers: null);
        var reference = new DiscreteTest(["reference"], [1], test.Levels, Numbers: null, sensitivity, specificity);
        var model = new LatentClassModel(new ClassShares(2, [null]), [test, reference], [], Direction.Higher);
        var rows = new Patterns([[1, 1, 0, 0], [1, 0, 1, 0]]).Recounted(counts);
        var ends = Enumerable.Range(0, Plan.Starts)
            .Select(index => model.Climb(rows, Plan.StartOf(model, rows, index), Plan.Iterations, onPass: null, CancellationToken.None));
        var terms = new DeltaMethod(model, ModelFit.Best(model, rows, ends)!.Point).Errors(rows).Terms;
        FittedTerm First(string name) => terms.First(fitted => fitted.Term.Term == name);

        return new KnownReference(First(ClassShares.PrevalenceTerm), First(DiscreteTest.Sensitivity), First(DiscreteTest.Specificity));
    }
}
