using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NatHist.Core.Numerics;
using NatHist.Methods.Diagnostic.Hidden;

namespace NatHist.Methods.Diagnostic.Mixture;

/// <summary>
/// The E step of one normal class, on rows that all have the same markers. With LLᵀ the covariance of those, it works on the
/// independent scores z = L⁻¹(x − μ). Every marker, present or missing, then has the conditional mean μ + Az, with A = ΣL⁻ᵀ.
/// </summary>
internal sealed class NormalClass
{
    private readonly double[] _mean;
    private readonly double[][] _covariance;
    private readonly int[] _present;
    private readonly double[][] _whitening;
    private readonly double[][] _scores;
    private readonly double _logConstant;

    // Σw, Σwz and Σwzzᵀ, the last up to its diagonal.
    private readonly double[] _firstSums;
    private readonly double[][] _secondSums;
    private double _weight;

    private NormalClass(double[] mean, double[][] covariance, int[] present, InformationFactor factor, int capacity)
    {
        _mean = mean;
        _covariance = covariance;
        _present = present;
        _whitening = [.. present.Select((_, i) => factor.InverseRoot(i))];
        _scores = Array.ConvertAll(present, _ => new double[capacity]);
        _logConstant = _whitening.Select((row, i) => Math.Log(row[i]) - VectorMath.LogSqrt2Pi).Sum();
        _firstSums = new double[present.Length];
        _secondSums = Array.ConvertAll(present, _ => new double[present.Length]);
    }

    /// <summary>A, by marker. With every marker present it is L.</summary>
    public double[][] Colouring => Array.ConvertAll(_covariance, row =>
    {
        var withPresent = Array.ConvertAll(_present, marker => row[marker]);
        return Array.ConvertAll(_whitening, weights => VectorAlgebra.Dot(weights, withPresent));
    });

    /// <summary>Null if the covariance is not positive.</summary>
    /// <param name="capacity">The rows of the longest block.</param>
    public static NormalClass? Of(double[] mean, double[][] covariance, int[] present, int capacity) =>
        InformationFactor.Of(Array.ConvertAll(present, i => Array.ConvertAll(present, j => covariance[i][j]))) is { } factor
            ? new NormalClass(mean, covariance, present, factor, capacity)
            : null;

    /// <param name="values">A block of each marker that is present.</param>
    /// <param name="logJacobian">What turns the density of standardised markers into that of the user's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddLogDensities(double[][] values, double logJacobian, Span<double> logDensities)
    {
        var logs = Memberships.Lanes(logDensities);
        for (var i = 0; i < _present.Length; i++)
        {
            // The marker's own part of its score comes with the square. Those of earlier markers are gathered first.
            var scores = Memberships.Lanes(_scores[i])[..logs.Length];
            for (var j = 0; j < i; j++)
            {
                AddPart(Memberships.Lanes(values[j]), i, j, scores);
            }

            var marker = Memberships.Lanes(values[i])[..logs.Length];
            var mean = new Vector<double>(_mean[_present[i]]);
            var weight = new Vector<double>(_whitening[i][i]);
            var constant = new Vector<double>(i == 0 ? _logConstant + logJacobian : 0);
            for (var lane = 0; lane < scores.Length; lane++)
            {
                var score = (i == 0 ? default : scores[lane]) + (weight * (marker[lane] - mean));
                scores[lane] = score;
                logs[lane] += constant - (score * score * 0.5);
            }
        }
    }

    /// <summary>Adds the block whose densities were last computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> subjects)
    {
        var weights = Memberships.Fours(subjects);
        for (var i = 0; i < _present.Length; i++)
        {
            var scores = Memberships.Fours(_scores[i])[..weights.Length];
            for (var j = 0; j <= i; j++)
            {
                // Three sums take no longer than one, since each addition must wait for the last.
                var others = Memberships.Fours(_scores[j])[..weights.Length];
                Vector256<double> weight = default, first = default, second = default;
                for (var four = 0; four < weights.Length; four++)
                {
                    var weighted = weights[four] * scores[four];
                    weight += weights[four];
                    first += weighted;
                    second += weighted * others[four];
                }

                _weight += i == 0 ? Memberships.Total(weight) : 0;
                _firstSums[i] += j == 0 ? Memberships.Total(first) : 0;
                _secondSums[i][j] += Memberships.Total(second);
            }
        }
    }

    /// <summary>Adds the expected Σw(x − μ) of all markers, and then Σw(x − μ)(x − μ)ᵀ by rows up to the diagonal.</summary>
    public void AddTotalsTo(Span<double> sums)
    {
        // With the conditional covariance Σ − AAᵀ, the second is WΣ + A(Σwzzᵀ − WI)Aᵀ.
        var colouring = Colouring;
        var next = _mean.Length;
        for (var a = 0; a < _mean.Length; a++)
        {
            sums[a] += VectorAlgebra.Dot(colouring[a], _firstSums);
            var excess = new double[_present.Length];
            for (var i = 0; i < excess.Length; i++)
            {
                for (var j = 0; j < excess.Length; j++)
                {
                    excess[i] += colouring[a][j] * (_secondSums[Math.Max(i, j)][Math.Min(i, j)] - (i == j ? _weight : 0));
                }
            }

            for (var b = 0; b <= a; b++)
            {
                sums[next++] += (_weight * _covariance[a][b]) + VectorAlgebra.Dot(excess, colouring[b]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPart(Span<Vector<double>> marker, int i, int j, Span<Vector<double>> scores)
    {
        var mean = new Vector<double>(_mean[_present[j]]);
        var weight = new Vector<double>(_whitening[i][j]);
        for (var lane = 0; lane < scores.Length; lane++)
        {
            scores[lane] = (j == 0 ? default : scores[lane]) + (weight * (marker[lane] - mean));
        }
    }
}
