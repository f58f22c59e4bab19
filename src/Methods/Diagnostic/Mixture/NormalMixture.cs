using NatHist.Core.Compute;
using NatHist.Core.Numerics;
using NatHist.Core.Randomness;
using NatHist.Methods.Diagnostic.Hidden;
using NatHist.Methods.Diagnostic.Latent;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>
/// Classes that are normal, each with its own means and covariance, on standardised markers. After the shares, a point holds for
/// each class the means, and then the covariance by rows up to the diagonal. The sums of an E step are laid out alike.
/// </summary>
[GenerateSerializer, Immutable]
internal sealed record NormalMixture(ClassShares Shares, Marker[] Markers, Direction Direction) : HiddenModel
{
    public const string MeanTerm = "mean";

    private const double LeastEigenvalue = 1e-6;

    // With so small a variance, an E step gives each row to the nearest centre.
    private const double PointVariance = 1e-12;

    public override int Classes => Shares.Classes;

    public override double RowCost => Classes * (2 + (0.5 * ClassSize));

    public override double StepCost => 3_000.0 * Classes * Dimension;

    public override string FailureOfEveryStart =>
        "Every start collapsed: a class shrank onto a few values, so that its variance fell to 0. Fit fewer classes, leave out a " +
        "marker that the others determine, or take a marker of few values as a graded test in diagnostic latent.";

    private int Dimension => Markers.Length;

    private int ClassSize => Dimension * (Dimension + 3) / 2;

    private int[] AllMarkers => [.. Enumerable.Range(0, Dimension)];

    public int MeanIndex(int latent, int marker) => Shares.Size + (latent * ClassSize) + marker;

    public int CovarianceIndex(int latent, int i, int j) =>
        MeanIndex(latent, Dimension) + (Math.Max(i, j) * (Math.Max(i, j) + 1) / 2) + Math.Min(i, j);

    public override HiddenModel WithOneClass() => new NormalMixture(Shares.WithOneClass(), Markers, Direction);

    public override double[] Start(Patterns rows, RandomStream random)
    {
        var point = Shares.Evenly(new double[Space.Size]);
        foreach (var (latent, row) in MixtureModel.PickRows(rows, Classes, random).Index())
        {
            for (var marker = 0; marker < Dimension; marker++)
            {
                point[MeanIndex(latent, marker)] = rows.Has(marker, row) ? rows.Columns[marker][row] : 0;
                point[CovarianceIndex(latent, marker, marker)] = PointVariance;
            }
        }

        return point;
    }

    public override double[] Expect(Patterns rows, double[] point, RowFits? fits = null)
    {
        var sums = new double[Space.Size + 1];
        var memberships = new Memberships(Shares, rows, point, sums, fits);
        foreach (var design in rows.Designs)
        {
            var present = Array.FindAll(AllMarkers, marker => rows.Has(marker, design.Start));
            var found = Enumerable.Range(0, Classes).Select(latent => ClassOf(point, latent, present, memberships.Capacity));
            NormalClass[] classes = [.. found.OfType<NormalClass>()];
            if (classes.Length < Classes)
            {
                sums[^1] = double.NaN;
                break;
            }

            Pass(rows, design, present, classes, memberships);
            for (var latent = 0; latent < Classes; latent++)
            {
                classes[latent].AddTotalsTo(sums.AsSpan(MeanIndex(latent, 0)));
            }
        }

        return sums;
    }

    public override double[]? Maximise(double[] point, double[] sums)
    {
        var next = Space.Maximise(point, sums);
        for (var latent = 0; latent < Classes; latent++)
        {
            var weight = Shares.WeightOf(latent, sums);
            double Shift(int marker) => sums[MeanIndex(latent, marker)] / weight;

            for (var i = 0; i < Dimension; i++)
            {
                next[MeanIndex(latent, i)] += Shift(i);
                for (var j = 0; j <= i; j++)
                {
                    next[CovarianceIndex(latent, i, j)] = (sums[CovarianceIndex(latent, i, j)] / weight) - (Shift(i) * Shift(j));
                }
            }

            if (weight < Dimension + 1 - 1e-9 || HasCollapsed(next, latent))
            {
                return null;
            }
        }

        return next;
    }

    // With S₁ and S₂ the sums, the gradient is Σ⁻¹S₁ by the means and Σ⁻¹(S₂ − WΣ)Σ⁻¹/2 by the covariance.
    public override double[] Score(double[] point, double[] sums)
    {
        var score = Space.Score(point, sums);
        for (var latent = 0; latent < Classes; latent++)
        {
            var covariance = CovarianceIn(point, latent);
            var factor = InformationFactor.Of(covariance)!;
            factor.Solve(sums.AsSpan(MeanIndex(latent, 0), Dimension)).CopyTo(score, MeanIndex(latent, 0));

            var excess = CovarianceIn(sums, latent);
            for (var i = 0; i < Dimension; i++)
            {
                VectorAlgebra.AddMultiple(excess[i], -Shares.WeightOf(latent, sums), covariance[i]);
                excess[i] = factor.Solve(excess[i]);
            }

            for (var i = 0; i < Dimension; i++)
            {
                var gradient = factor.Solve(Array.ConvertAll(excess, row => row[i]));
                for (var j = 0; j < Dimension; j++)
                {
                    score[CovarianceIndex(latent, i, j)] += gradient[j] / 2;
                }
            }
        }

        return score;
    }

    public override double[]? Admit(double[] leap, double[] plain) =>
        Enumerable.Range(0, Classes).Any(latent => HasCollapsed(leap, latent)) ? null : Space.Admit(leap, plain);

    /// <summary>They follow each class's own axes, so that close correlations do not make the information look singular.</summary>
    public override IEnumerable<Move> Moves(double[] point) =>
        Space.Moves(point).Concat(Enumerable.Range(0, Classes).SelectMany(latent => MovesOf(point, latent)));

    public override bool IsOrdered(double[] point) => Shares.AreSorted(latent => Severity(point, latent));

    public override double[] Arranged(double[] point) => Shares.Sorted(point, latent => Severity(point, latent), ClassSize);

    public override IEnumerable<TermEstimate> Terms(double[] point) => Shares.Terms(point).Concat(new NormalTerms(this, point).All());

    public override IEnumerable<string> Warnings(double[] point) => TestTerms.WarnOfLowAreas(Terms(point));

    protected override ParameterSpace LayOut() => new([.. Shares.Simplices], Classes * ClassSize);

    private double Severity(double[] point, int latent) =>
        (Direction == Direction.Higher ? 1 : -1) * Enumerable.Range(0, Dimension).Sum(marker => point[MeanIndex(latent, marker)]);

    private double[][] CovarianceIn(double[] values, int latent, double lessOnDiagonal = 0)
    {
        var matrix = new double[Dimension][];
        for (var i = 0; i < Dimension; i++)
        {
            matrix[i] = new double[Dimension];
            for (var j = 0; j < Dimension; j++)
            {
                matrix[i][j] = values[CovarianceIndex(latent, i, j)] - (i == j ? lessOnDiagonal : 0);
            }
        }

        return matrix;
    }

    // Every eigenvalue is above ε just if Σ − εI has a Cholesky factor.
    private bool HasCollapsed(double[] point, int latent) => InformationFactor.Of(CovarianceIn(point, latent, LeastEigenvalue)) is null;

    private NormalClass? ClassOf(double[] point, int latent, int[] present, int capacity) =>
        NormalClass.Of(point[MeanIndex(latent, 0)..MeanIndex(latent, Dimension)], CovarianceIn(point, latent), present, capacity);

    private void Pass(Patterns rows, IndexRange design, int[] present, NormalClass[] classes, Memberships memberships)
    {
        var logJacobian = -present.Sum(marker => Math.Log(Markers[marker].Scale));
        var values = Array.ConvertAll(present, _ => new double[memberships.Capacity]);
        foreach (var block in design.Split(Memberships.BlockSize))
        {
            // The padding keeps whatever finite values it had, since its rows weigh nothing.
            for (var i = 0; i < present.Length; i++)
            {
                rows.Columns[present[i]].AsSpan(block.Start, block.Count).CopyTo(values[i]);
            }

            memberships.Begin(block);
            for (var latent = 0; latent < classes.Length; latent++)
            {
                classes[latent].AddLogDensities(values, logJacobian, memberships[latent]);
            }

            memberships.Weigh();
            for (var latent = 0; latent < classes.Length; latent++)
            {
                classes[latent].Add(memberships[latent]);
            }
        }
    }

    private IEnumerable<Move> MovesOf(double[] point, int latent)
    {
        var markers = AllMarkers;
        var root = ClassOf(point, latent, markers, capacity: 0)!.Colouring;
        int[] means = [.. markers.Select(marker => MeanIndex(latent, marker))];
        int[] covariances = [.. Enumerable.Range(CovarianceIndex(latent, 0, 0), ClassSize - Dimension)];
        foreach (var axis in markers)
        {
            yield return new Move(means, Array.ConvertAll(root, row => Move.Size * row[axis]));
            foreach (var other in markers[..(axis + 1)])
            {
                var steps = from i in markers
                            from j in markers[..(i + 1)]
                            select Move.Size * ((root[i][axis] * root[j][other]) + (root[i][other] * root[j][axis]));
                yield return new Move(covariances, [.. steps]);
            }
        }
    }
}
