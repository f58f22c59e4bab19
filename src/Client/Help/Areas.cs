namespace NatHist.Client.Help;

internal static class Areas
{
    /// <summary>What stands for the subject of an area that has not been given one.</summary>
    public const string NoSubject = "Analyses.";

    public static string SubjectOf(string area) => area switch
    {
        "abc" => "Likelihood-free inference on any simulator or reference table.",
        "diagnostic" => "Diagnostic tests, with and without a gold standard.",
        "effects" => "Direct and indirect effects, and matched pairs.",
        "history" => "The natural history of a disease that screening can detect.",
        "sero" => "Seroprevalence, the force of infection, and the size of a survey.",
        "simfit" => "Estimators from designed simulations, and goodness of fit.",
        "sparsity" => "Group sizes, from a sample that favours large groups.",
        "survival" => "Survival curves, smoothed hazards and excess mortality.",
        _ => NoSubject,
    };
}
