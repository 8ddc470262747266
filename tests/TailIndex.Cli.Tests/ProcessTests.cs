using System.Diagnostics;

namespace TailIndex.Cli.Tests;

/// <summary>What only a real process shows: signals, pipes, devices and the environment.</summary>
public class ProcessTests : ProcessTest
{
    private const string Job = "estimate samples/simulated.csv --y y --x x1,x2 --h 0.2 --k 30";
    private const string Endless = Job + " --grid 100000";

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public async Task A_signal_leaves_the_earlier_file_and_no_draft(string signal, int code)
    {
        string earlier = Create("out.csv", "earlier");
        using Process process = Start($"{Endless} --out ~/out.csv");
        while (!process.HasExited && !Directory.GetFiles(Folder, "*.part").Any(draft => new FileInfo(draft).Length > 0))
            await Task.Delay(20);
        Process.Start("sh", ["-c", $"kill -s {signal} {process.Id}"]).Dispose();

        Assert.Equal((code, ""), await End(process));
        Assert.Equal([earlier], Directory.GetFiles(Folder));
        Assert.Equal("earlier", File.ReadAllText(earlier));
    }

    [Fact]
    public async Task A_closed_pipe_ends_the_job_quietly()
    {
        using Process process = Start(Endless);
        Assert.StartsWith("x1,x2,m,k", await process.StandardOutput.ReadLineAsync());
        process.StandardOutput.Close();
        Assert.Equal((0, ""), await End(process));
    }

    [Fact]
    public void A_full_disk_is_a_failure_with_a_plain_message()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "/dev/full is Linux's.");
        Outcome outcome = Run($"{Job} --grid 2 --out /dev/full");
        Assert.Equal(1, outcome.Code);
        Assert.Matches("^tailindex: .*No space left.*\n$", outcome.Error);
    }

    [Fact]
    public async Task A_job_beyond_the_memory_cap_is_refused()
    {
        Create("long.csv", "x,y\n" + string.Concat(Enumerable.Repeat("1,2\n", 3_000_000)));
        using Process process = Start(
            "estimate ~/long.csv --y y --x x --h 1 --k 1 --grid 2 --out ~/out.csv",
            ("DOTNET_GCHeapHardLimit", "0x3000000"));
        (int code, string error) = await End(process);
        Assert.Equal(2, code);
        Assert.Matches("^tailindex: .*memory.*48 MB.*\n$", error);
        Assert.Single(Directory.GetFiles(Folder));
    }

    [Fact]
    public async Task Locale_and_time_zone_change_nothing_and_a_cut_gzip_file_is_noticed()
    {
        Create("d.csv", "t,y\n2021-03-14T02:30,1.5\n2021-03-14T03:30Z,2.25\n2021-11-07T01:30-05:00,4.5\n");
        const string Dated = "estimate ~/d.csv --y y --x t,t:hour --h 999.5 --k 2 --grid 2";
        using Process process = Start(Dated, ("LC_ALL", "de_DE.UTF-8"), ("TZ", "America/New_York"));
        Assert.Equal(Succeed(Dated).Output, await process.StandardOutput.ReadToEndAsync());

        Succeed("simulate --out ~/s.csv.gz");
        File.WriteAllBytes(PathOf("s.csv.gz"), File.ReadAllBytes(PathOf("s.csv.gz"))[..^999]);
        using Process cut = Start("estimate ~/s.csv.gz --y y --x x1 --h 1 --k 2 --grid 2");
        Assert.Contains("incomplete gzip", (await End(cut)).Error);
    }

    [Fact]
    public void The_progress_bar_is_drawn_on_a_terminal_only_and_leaves_no_trace()
    {
        string bar = ProgressBar.Draw("Job", 0.25, seconds: 2);
        Assert.Equal("Job [#######.......................]  25%  6 s left", bar);
        foreach (bool interactive in new[] { true, false })
        {
            using var error = new StringWriter { NewLine = "\n" };
            var terminal = new Terminal(Stream.Null, Stream.Null, error, interactive);
            terminal.ShowStatus(bar);
            terminal.Tell("done");
            Assert.Equal(
                interactive ? $"\r{bar}\r\r{new string(' ', bar.Length)}\rdone\n" : "done\n", error.ToString());
        }
    }
}
