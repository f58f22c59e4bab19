using System.Text;
using NatHist.Client.JobFiles;
using NatHist.Core;
using NatHist.Core.Analyses;
using NatHist.Silo.Dashboard;

namespace NatHist.Client.Output;

/// <summary>The folder that --out names.</summary>
internal sealed class OutputFolder
{
    /// <summary>The record of a run, in a folder whose job.toml is the user's.</summary>
    public const string LastRunName = "job.last-run.toml";

    private const string JobName = "job.toml";

    private readonly string _path;
    private readonly bool _keepsJobFile;

    private OutputFolder(string path, bool keepsJobFile)
    {
        _path = path;
        _keepsJobFile = keepsJobFile;
    }

    public string ReportPath => Path.Combine(_path, ResultFiles.Report);

    /// <summary>Makes sure, before any work starts, that the folder can be written and that no input would be overwritten.</summary>
    /// <param name="jobFile">The job file that was run, if any.</param>
    public static OutputFolder Check(string path, Analysis analysis, IEnumerable<string> inputs, string? jobFile)
    {
        string[] names = [ResultFiles.Document, ResultFiles.Report, JobName, LastRunName, .. analysis.Outputs.Select(ResultFiles.Csv)];
        var targets = Array.ConvertAll(names, name => Path.Combine(path, name));
        if (inputs.FirstOrDefault(input => targets.Any(target => RealPath.AreSame(target, input))) is { } threatened)
        {
            throw new InputException($"--out {path} would overwrite the input {threatened}. Choose another folder.");
        }

        if (targets.FirstOrDefault(Directory.Exists) is { } blocked)
        {
            throw new InputException($"--out {path} cannot be written: {blocked} is a folder. Choose another folder.");
        }

        if (jobFile is not null && RealPath.AreSame(jobFile, Path.Combine(path, LastRunName)))
        {
            throw new InputException($"--out {path} would overwrite the input {jobFile}. Choose another folder.");
        }

        var jobPath = Path.Combine(path, JobName);
        var keepsJobFile = jobFile is not null && RealPath.AreSame(jobFile, jobPath);
        Guarded(path, () =>
        {
            keepsJobFile |= File.Exists(jobPath) && !JobFileWriter.HasWritten(jobPath);
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, DraftName("probe")), 1, FileOptions.DeleteOnClose).Dispose();
        });
        return new OutputFolder(path, keepsJobFile);
    }

    /// <summary>Writes every file under a draft name, and gives them their real names only once all are whole.</summary>
    public void Write(FinishedJob job)
    {
        // A job file that was run, or that the user wrote, stays, and the record of this run goes beside it.
        var jobFile = new ResultFile(_keepsJobFile ? LastRunName : JobName, writer => JobFileWriter.Write(job, _path, writer));

        // The result document comes last, so that whoever sees it finds the rest.
        ResultFile[] files = [jobFile, .. ResultFiles.Of(job).OrderBy(file => file.Name == ResultFiles.Document)];
        var drafts = Array.ConvertAll(files, file => Path.Combine(_path, DraftName(file.Name)));
        Guarded(_path, () =>
        {
            try
            {
                foreach (var (file, draft) in files.Zip(drafts))
                {
                    using var writer = new StreamWriter(draft, append: false, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
                    file.Write(writer);
                }

                RemoveStale(job.Analysis, files);
                foreach (var (file, draft) in files.Zip(drafts))
                {
                    File.Move(draft, Path.Combine(_path, file.Name), overwrite: true);
                }
            }
            finally
            {
                Array.ForEach(drafts, File.Delete);
            }
        });
    }

    // What an earlier run of this analysis wrote, and this one does not, would pass for part of the new result.
    private void RemoveStale(Analysis analysis, ResultFile[] written)
    {
        var tables = IsResultOf(Path.Combine(_path, ResultFiles.Document), analysis) ? analysis.Outputs : [];
        foreach (var name in tables.Select(ResultFiles.Csv).Append(LastRunName).Except(written.Select(file => file.Name)))
        {
            File.Delete(Path.Combine(_path, name));
        }
    }

    private static string DraftName(string name) => $".{name}.{Environment.ProcessId}.{Path.GetRandomFileName()}";

    private static bool IsResultOf(string path, Analysis analysis) =>
        File.Exists(path) && File.ReadLines(path).Take(3).Any(line => line.Trim() == $"\"analysis\": \"{analysis.Name}\",");

    private static void Guarded(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"--out {path} cannot be written: {error.Message.TrimEnd('.')}. Choose another folder, or free some space.");
        }
    }
}
