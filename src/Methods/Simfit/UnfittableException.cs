using NatHist.Core;

namespace NatHist.Methods.Simfit;

/// <summary>These simulations give no estimate. A study counts that as one failed data set, as it would not a broken simulator.</summary>
internal sealed class UnfittableException(string message) : NatHistException(FailureKind.NoAnswer, message)
{
    public static UnfittableException TooFar() =>
        new("The observed summaries are too far from the simulated ones to give an estimate. Check their units.");
}
