using NatHist.Core.Options;

namespace NatHist.Methods.History.Policies;

/// <summary>The output folder of a fit. Its job file and its draws are read with the job, and so travel to a cluster.</summary>
internal sealed record FitFolder(string Path) : InputFile(Path), IOptionValue<FitFolder>
{
    public SettingsFile Job => new(System.IO.Path.Combine(Path, "job.toml")) { IsRunRecord = true };

    public TableFile Draws => new(System.IO.Path.Combine(Path, "posterior.csv")) { IsOwnOutput = true };

    public override IEnumerable<SettingsFile> SettingsFiles => [Job];

    public override IEnumerable<TableFile> Tables => [Draws];

    public static FitFolder Parse(string text) => new(text);
}
