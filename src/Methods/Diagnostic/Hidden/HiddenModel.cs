using NatHist.Core.Optimisation;
using NatHist.Core.Randomness;

namespace NatHist.Methods.Diagnostic.Hidden;

/// <summary>What an E step found for each row.</summary>
/// <param name="LogChances">The logarithm of the probability, or density, of the row's results.</param>
/// <param name="Memberships">For each class, each row's probability of belonging to it.</param>
internal sealed record RowFits(double[] LogChances, double[][] Memberships);

/// <summary>The rows as cells of multinomial tables.</summary>
/// <param name="FreeCells">The cells of all tables less one for each; NaN if they are endless.</param>
/// <param name="Totals">For each row, the subjects of its table.</param>
internal sealed record Tabulation(double FreeCells, double[] Totals);

/// <summary>A model of results whose cause, the true state, is hidden. Fitting, errors and the bootstrap are the same for all.</summary>
[GenerateSerializer, Immutable]
internal abstract record HiddenModel : IEmSpace
{
    [NonSerialized]
    private ParameterSpace? _space;

    public ParameterSpace Space => _space ??= LayOut();

    public abstract int Classes { get; }

    /// <summary>Nanoseconds for each row of an E step, roughly.</summary>
    public virtual double RowCost => 2.0 * Space.Size;

    /// <summary>Nanoseconds for an iteration beside its rows, roughly.</summary>
    public virtual double StepCost => 1_000 + (50.0 * Space.Size);

    /// <summary>Why no start ended at a maximum that counts, with the remedy.</summary>
    public virtual string FailureOfEveryStart => "Every start ended where the data are impossible. Check the options against the data.";

    /// <summary>The same model with one class, to show whether the data need more; null if there is none.</summary>
    public virtual HiddenModel? WithOneClass() => null;

    public virtual double[] Start(Patterns rows, RandomStream random) => Space.Draw(random);

    /// <summary>The E step: sums that add over shards. The first are the probabilities' expected counts, and the last is ℓ.</summary>
    public abstract double[] Expect(Patterns rows, double[] point, RowFits? fits = null);

    /// <summary>The M step; null if the model has collapsed.</summary>
    public virtual double[]? Maximise(double[] point, double[] sums) => Space.Maximise(point, sums);

    /// <summary>The gradient of the log-likelihood, from the sums of an E step.</summary>
    public virtual double[] Score(double[] point, double[] sums) => Space.Score(point, sums);

    public virtual double[]? Admit(double[] leap, double[] plain) => Space.Admit(leap, plain);

    public bool IsLeavingBoundary(double[] point, double[] next) => Space.IsLeavingBoundary(point, next);

    public virtual IEnumerable<Move> Moves(double[] point) => Space.Moves(point);

    /// <summary>Whether a maximum there may be kept.</summary>
    public virtual bool Allows(double[] point) => true;

    /// <summary>Whether the classes run from the healthiest results to the least healthy.</summary>
    public virtual bool IsOrdered(double[] point) => true;

    /// <summary>The same fit with its classes in order, unless the model gives them a meaning.</summary>
    public virtual double[] Arranged(double[] point) => point;

    /// <summary>The point with NaN for what describes a class with no subjects, and so could be anything.</summary>
    public virtual double[] Reported(double[] point) => point;

    /// <summary>The rows of the table of estimates, always the same and in one order. A probability has the range 0 to 1.</summary>
    public abstract IEnumerable<TermEstimate> Terms(double[] point);

    public virtual IEnumerable<string> Warnings(double[] point) => [];

    /// <summary>The results that subjects like these could have had, or a sample of them; null if the model needs no rank check.</summary>
    public virtual Patterns? PossibleRows(Patterns rows, RandomStream random) => null;

    /// <summary>A random point, away from every boundary.</summary>
    public virtual double[] InteriorPoint(RandomStream random) => Space.Draw(random, margin: 0.3);

    /// <summary>Null if the rows, which are distinct, are not cells of a table.</summary>
    public virtual Tabulation? Tabulate(Patterns rows) => null;

    public EmStep StepFrom(double[] point, double[] sums) => new(sums[^1], double.IsFinite(sums[^1]) ? Maximise(point, sums) : null);

    public RowFits FitOfRows(Patterns rows, double[] point)
    {
        var fits = new RowFits(new double[rows.RowCount], [.. Enumerable.Range(0, Classes).Select(_ => new double[rows.RowCount])]);
        Expect(rows, point, fits);
        return fits;
    }

    /// <summary>The climb from one start, on the calling thread.</summary>
    /// <param name="onPass">Told the log-likelihood after each E step.</param>
    public Maximum Climb(Patterns rows, double[] start, int iterations, Action<int, double>? onPass, CancellationToken cancellation)
    {
        var em = new Em(this, iterations)
        {
            OnPass = onPass,
            Shortcut = Space.Freedom <= NewtonSteps.MostParameters ? point => NewtonSteps.From(point, this, rows) : null,
        };
        return em.Run(start, point =>
        {
            cancellation.ThrowIfCancellationRequested();
            return StepFrom(point, Expect(rows, point));
        });
    }

    /// <summary>Nanoseconds for some iterations, roughly.</summary>
    public double CostOf(int iterations, Patterns rows) => iterations * (StepCost + (RowCost * rows.RowCount));

    protected abstract ParameterSpace LayOut();
}
