using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using NatHist.Core.Numerics;
using NatHist.Core.Vectors;
using NatHist.Methods.History.Models;

namespace NatHist.Methods.History.Law;

/// <summary>An onset law on a lattice. A cell's chance is the sum of two parts, one at each of its Gauss points.</summary>
internal sealed class OnsetCells<T>(AgeLattice lattice, OnsetFamily family)
    where T : struct, ILanes<T>
{
    // The density is kept above e to this power, so that no product of it is subnormal, and slow.
    private const float LeastLogDensity = -40;

    // Cells at an end of the law's range that take their chance from the distribution function, where the density is steep.
    private const int EndCells = 4;

    private readonly GaussPoints _earlier = new(lattice, family, CellPoint.EarlierBack);
    private readonly GaussPoints _later = new(lattice, family, CellPoint.LaterBack);

    // The cells before this one hold zeros.
    private int _first;

    public LaneBuffer Earlier { get; } = new(lattice.Length);

    public LaneBuffer Later { get; } = new(lattice.Length);

    /// <summary>By node, the chance of an onset before it.</summary>
    public LaneBuffer Begun { get; } = new(lattice.Length);

    /// <summary>The first cell that has any chance to speak of.</summary>
    public static int YoungestCell(AgeLattice lattice, OnsetLaw law) => lattice.CellOf(law.Family switch
    {
        OnsetFamily.Normal => law.Mean - (6 * law.Sd),
        OnsetFamily.Beta => Math.Max(law.Mean - (15 * law.Sd), 0),
        _ => Math.Max(law.Mean - (6 * law.Sd), 0),
    });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(OnsetLaw law)
    {
        var youngest = YoungestCell(lattice, law);
        var first = youngest - (youngest % LaneBuffer.MostLanes);
        var density = LogDensity.Of(law);
        Fill(Earlier, _earlier, density, first);
        Fill(Later, _later, density, first);
        if (family != OnsetFamily.Normal && law.Mean < 2 * law.Sd)
        {
            FillExactly(law, youngest);
        }

        if (family == OnsetFamily.Beta && OnsetLaw.BetaSpan - law.Mean < 3 * law.Sd)
        {
            FillExactly(law, (int)lattice.PositionOf(OnsetLaw.BetaSpan) + 1 - EndCells);
        }

        var before = family == OnsetFamily.Normal ? StandardNormal.Cdf((lattice.AgeAt(first) - law.Mean) / law.Sd) : 0;
        var begun = new RunningSum(before);
        if (first > _first || family == OnsetFamily.Normal)
        {
            Begun.Slice(0, first + 1).Fill((float)before);
        }

        _first = first;
        ref var earlier = ref Earlier.Start;
        ref var later = ref Later.Start;
        ref var target = ref Begun.Start;
        for (int cell = first, end = lattice.End; cell < end; cell += RunningSum.Count)
        {
            var sums = begun.Add(RunningSum.Load(ref earlier.At(cell)) + RunningSum.Load(ref later.At(cell)));
            Vector256.Narrow(sums, sums).GetLower().StoreUnsafe(ref target.At(cell + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(LaneBuffer parts, GaussPoints points, LogDensity density, int first)
    {
        // The three terms nearly cancel for a narrow law, so they are added in double precision.
        var end = lattice.End;
        Vector<double> constant = new(density.Constant), byFirst = new(density.First), bySecond = new(density.Second);
        ref var target = ref parts.Start;
        ref var firsts = ref points.First[0];
        ref var seconds = ref points.Second[0];
        for (var cell = first; cell < end; cell += Vector<float>.Count)
        {
            var lower = (nuint)cell;
            var upper = (nuint)(cell + Vector<double>.Count);
            Vector.Narrow(
                constant + (Vector.LoadUnsafe(ref firsts, lower) * byFirst) + (Vector.LoadUnsafe(ref seconds, lower) * bySecond),
                constant + (Vector.LoadUnsafe(ref firsts, upper) * byFirst) + (Vector.LoadUnsafe(ref seconds, upper) * bySecond))
                .StoreUnsafe(ref target, lower);
        }

        ref var weights = ref points.Weights[0];
        for (var cell = first; cell < end; cell += T.Count)
        {
            var value = LaneMath.Exp(T.Max(T.Load(ref target.At(cell)), LeastLogDensity));
            (value * T.Load(ref weights.At(cell))).Store(ref target.At(cell));
        }

        if (first > _first)
        {
            parts.Slice(_first, first - _first).Clear();
        }
    }

    private void FillExactly(OnsetLaw law, int first)
    {
        double BegunBy(int node) => lattice.AgeAt(node) is > 0 and var age ? StandardNormal.Cdf(law.NormalScoreAt(age)) : 0;
        for (var cell = first; cell < Math.Min(first + EndCells, lattice.End); cell++)
        {
            Earlier.Start.At(cell) = Later.Start.At(cell) = (float)((BegunBy(cell + 1) - BegunBy(cell)) / 2);
        }
    }

    /// <summary>ln f(u) = Constant + First·g₁(u) + Second·g₂(u), with the g of <see cref="GaussPoints"/>.</summary>
    private readonly record struct LogDensity(double Constant, double First, double Second)
    {
        public static LogDensity Of(OnsetLaw law) => law.Family switch
        {
            OnsetFamily.Normal => OfNormal(law.Mean, law.Sd, jacobian: 0),
            OnsetFamily.Lognormal => OfNormal(law.LogMean, law.LogSd, jacobian: -1),
            OnsetFamily.Gamma => OfGamma(law.GammaShape, law.GammaShape / law.Mean),
            _ => OfBeta(law.BetaA, law.BetaB),
        };

        private static LogDensity OfNormal(double mean, double sd, double jacobian) =>
            new(-Math.Log(sd) - Constants.LogSqrt2Pi - (mean * mean / (2 * sd * sd)), (mean / (sd * sd)) + jacobian, -0.5 / (sd * sd));

        private static LogDensity OfGamma(double shape, double rate) =>
            new((shape * Math.Log(rate)) - SpecialFunctions.GammaLn(shape), shape - 1, -rate);

        private static LogDensity OfBeta(double a, double b) =>
            new(-LogBeta(a, b) - Math.Log(OnsetLaw.BetaSpan), a - 1, b - 1);

        // Stirling's series is good to 10⁻⁷ from a shape of 4, in a third of the time of three gamma functions.
        private static double LogBeta(double a, double b)
        {
            static double Remainder(double inverse) =>
                inverse * ((1.0 / 12) - (inverse * inverse * ((1.0 / 360) - (inverse * inverse * (1.0 / 1_260)))));
            var sum = a + b;
            return Math.Min(a, b) < 4
                ? SpecialFunctions.BetaLn(a, b)
                : ((a - 0.5) * Math.Log(a / sum)) + ((b - 0.5) * Math.Log(b / sum)) - (Math.Log(sum) / 2) + Constants.LogSqrt2Pi
                    + Remainder(1 / a) + Remainder(1 / b) - Remainder(1 / sum);
        }
    }

    /// <summary>The two functions of age in which the family's log density is linear, at one Gauss point of every cell.</summary>
    private sealed class GaussPoints
    {
        public GaussPoints(AgeLattice lattice, OnsetFamily family, double back)
        {
            First = new double[lattice.Length];
            Second = new double[lattice.Length];
            Weights = new float[lattice.Length];
            for (var cell = lattice.FirstCell; cell < lattice.End; cell++)
            {
                var age = lattice.AgeAt(cell + 1) - (back * lattice.Step);
                var share = age / OnsetLaw.BetaSpan;
                if (family == OnsetFamily.Normal || (age > 0 && (family != OnsetFamily.Beta || share < 1)))
                {
                    Weights[cell] = (float)(lattice.Step / 2);
                    (First[cell], Second[cell]) = family switch
                    {
                        OnsetFamily.Normal => (age, age * age),
                        OnsetFamily.Lognormal => (Math.Log(age), Math.Log(age) * Math.Log(age)),
                        OnsetFamily.Gamma => (Math.Log(age), age),
                        _ => (Math.Log(share), Math.Log(1 - share)),
                    };
                }
            }
        }

        public double[] First { get; }

        public double[] Second { get; }

        /// <summary>Half a step, or 0 outside the family's range.</summary>
        public float[] Weights { get; }
    }
}
