namespace NatHist.Core.Resampling;

/// <summary>Everything that an analysis estimates, as a function of the counts of a <see cref="CountedSample"/>.</summary>
/// <remarks>It travels to the workers, so it is a serialisable record that holds the cells' data.</remarks>
internal interface IBootstrapStatistic
{
    /// <summary>Nanoseconds for one evaluation, roughly, and decided by the job alone. It sets the size of a batch.</summary>
    double Cost { get; }

    /// <summary>The terms, always in one order; null if the fit fails.</summary>
    /// <param name="counts">Each cell's count, which may be 0. The array is only lent: keep no hold of it.</param>
    /// <param name="withErrors">Whether the analytic standard errors are wanted too.</param>
    TermValues? Evaluate(double[] counts, bool withErrors, CancellationToken cancellation);
}

/// <summary>A value for each term, and perhaps its standard error. NaN is no value, and an infinity is an extreme one.</summary>
[GenerateSerializer, Immutable]
internal sealed record TermValues(double[] Values, double[]? StdErrors = null);
