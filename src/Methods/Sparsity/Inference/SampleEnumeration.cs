using NatHist.Methods.Sparsity.Laws;

namespace NatHist.Methods.Sparsity.Inference;

/// <summary>
/// The mean of X₁⁻ᵃ over all samples with one sum (Bondi 2022, sections 3.4.1 and 3.4.2). Given the sum, θ cancels and a sample
/// weighs Π c(h). A size at the minimum weighs 1, so only the others are visited, and the recursion stays shallow.
/// </summary>
/// <param name="others">n − 1.</param>
internal sealed class SampleEnumeration(SizeModel model, long others, CancellationToken cancellation)
{
    private double _inverse;

    // The sums are held relative to the largest weight so far.
    private double _logScale = double.NegativeInfinity;
    private double _total;
    private double _weighted;

    /// <summary>Visits every way to give the other sizes their values.</summary>
    public double InEveryOrder(long m) => Mean(m, (left, logWeight) => Place(others, left, logWeight));

    /// <summary>Visits only those in falling order, each with the number of its rearrangements.</summary>
    public double ByPartitions(long m) => Mean(m, (left, logWeight) => Split(others, left, left, 0, logWeight));

    private double Mean(long m, Action<long, double> visitOthers)
    {
        for (long first = 0; first <= m; first++)
        {
            _inverse = model.Law.Inverse(first);
            visitOthers(m - first, model.LogCoefficient(first));
        }

        return _weighted / _total;
    }

    private void Place(long places, long left, double logWeight)
    {
        if (left == 0)
        {
            Add(logWeight);
            return;
        }

        // The next size above the minimum has this many places after it. With none, it takes all that is left.
        for (var after = places - 1; after >= 0; after--)
        {
            for (var h = after == 0 ? left : 1; h <= left; h++)
            {
                Place(after, left - h, logWeight + model.LogCoefficient(h));
            }
        }
    }

    // Each part multiplies (n − 1)!/Π v! by the places still free, over the length of its run of equal parts.
    private void Split(long places, long left, long previous, int run, double logWeight)
    {
        if (left == 0)
        {
            Add(logWeight);
            return;
        }

        for (var h = Math.Min(previous, left); h * (double)places >= left; h--)
        {
            var length = h == previous ? run + 1 : 1;
            Split(places - 1, left - h, h, length, logWeight + model.LogCoefficient(h) + Math.Log((double)places / length));
        }
    }

    private void Add(double logWeight)
    {
        cancellation.ThrowIfCancellationRequested();
        if (logWeight > _logScale)
        {
            var shrink = Math.Exp(_logScale - logWeight);
            (_total, _weighted, _logScale) = (_total * shrink, _weighted * shrink, logWeight);
        }

        var weight = Math.Exp(logWeight - _logScale);
        _total += weight;
        _weighted += weight * _inverse;
    }
}
