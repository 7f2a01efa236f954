using System.IO.Compression;

namespace Expo.Sparse.Tests.Text;

public sealed class TextInputTests
{
    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_saved_form_gives_the_same_lines(string form)
    {
        LineReader reader = Open(SavedForms.Save("first\n  café\n", form)).Lines();
        List<string> lines = [];
        while (reader.TryRead(out ReadOnlySpan<char> line))
            lines.Add(line.ToString());

        Assert.Equal(["first", "  café"], lines.Where(line => line.Length > 0));
    }

    [Fact]
    public void An_error_names_the_line_and_holds_no_control_characters()
    {
        LineReader reader = Open("a\r\n\r\nb\rc"u8.ToArray()).Lines();
        while (reader.TryRead(out _))
            continue;

        Assert.Equal(@"input, line 4: \u001B[2J", reader.Error("\u001B[2J").Message);
    }

    [Fact]
    public void A_gzip_bomb_is_refused_without_being_stored()
    {
        byte[] member = SavedForms.Gzip(new byte[1 << 20]);
        byte[] bomb = [.. Enumerable.Repeat(member, 4000).SelectMany(bytes => bytes)];

        long before = GC.GetAllocatedBytesForCurrentThread();
        InputException error = Assert.Throws<InputException>(() => Open(bomb));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 << 20);
        Assert.Contains("raise ReadLimits.", error.Message);
    }

    [Fact]
    public void The_limit_on_expansion_can_be_raised()
    {
        byte[] file = SavedForms.Gzip(new byte[40 << 20]);

        Assert.Contains("--max-expansion", Assert.Throws<InputException>(() => Open(file)).Message);
        Assert.Equal(40 << 20, Open(file, new ReadLimits { MaxExpansion = 2000 }).Bytes.Length);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("gzip")]
    public void The_limit_on_size_is_exact(string form)
    {
        byte[] file = SavedForms.Save(new string('x', 100), form);

        Assert.Equal(100, Open(file, new ReadLimits { MaxFileBytes = 100 }).Bytes.Length);
        Assert.Contains("--max-file-bytes", Assert.Throws<InputException>(() => Open(file, new ReadLimits { MaxFileBytes = 99 })).Message);
    }

    [Fact]
    public void A_gzip_file_cut_anywhere_is_refused()
    {
        byte[] file = SavedForms.Save(string.Join('\n', Enumerable.Range(0, 300)), "gzip");

        for (int length = 2; length < file.Length; length++)
            Assert.Contains("cut short", Assert.Throws<InputException>(() => Open(file[..length])).Message);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(33 << 20)]
    public void A_stream_that_cannot_seek_is_read_whole(int length)
    {
        byte[] content = new byte[length];
        content[^1] = 7;
        using var pipe = new GZipStream(new MemoryStream(SavedForms.Gzip(content)), CompressionMode.Decompress);

        Assert.True(content.AsSpan().SequenceEqual(TextInput.Open(pipe, "pipe").Bytes));
    }

    [Theory]
    [InlineData("models/prolbem.sif")]
    [InlineData("models/problem")]
    [InlineData("modles/problem.sif")]
    public void A_missing_file_gets_the_nearest_name(string typed)
    {
        using var folder = new ScratchFolder();
        string right = folder.Write(Path.Combine("models", "problem.sif"), "");
        folder.Write("models/other.sif", "");

        Assert.EndsWith($"Did you mean '{right}'?", Assert.Throws<InputException>(() => TextInput.Open(folder.PathOf(typed))).Message);
    }

    [Fact]
    public void A_folder_is_not_a_file() =>
        Assert.Contains("folder", Assert.Throws<InputException>(() => TextInput.Open(Path.GetTempPath())).Cause);

    [Fact]
    public void Extension_and_stem_look_past_gzip_in_any_case() =>
        Assert.Equal((".sif", "A.b"), (TextInput.Extension("in/A.b.SIF.GZ"), TextInput.Stem("in/A.b.SIF.GZ")));

    [Fact]
    public void Damaged_files_give_text_or_a_clear_error() =>
        Mutator.Fuzz([SavedForms.Save("one\ntwo é\n", "gzip"), SavedForms.Save("one\ntwo é\n", "UTF-16")], bytes => Open(bytes).Text());

    private static TextInput Open(byte[] bytes, ReadLimits? limits = null) => TextInput.Open(new MemoryStream(bytes), "input", limits);
}
