namespace NatHist.Methods.Simfit;

/// <summary>The publications that a report cites.</summary>
internal static class SimfitReferences
{
    public const string Thesis =
        "Kartsonaki C (2014). Some aspects of complex statistical dependencies. DPhil thesis, University of Oxford. Chapters 2 and 3.";
}
